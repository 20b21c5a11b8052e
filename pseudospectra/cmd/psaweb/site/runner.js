// A Web Worker that does one job at a time. The library cannot be interrupted from
// outside, so cancelling ends the worker, and the next job starts a new one.

export class Cancelled extends Error {}

export class Runner {
  #module;
  #worker = null;
  #job = null;

  constructor(module) {
    this.#module = module;
  }

  run(request, onProgress) {
    this.cancel();
    this.#worker ??= this.#start();
    return new Promise((resolve, reject) => {
      this.#job = { resolve, reject, onProgress };
      this.#worker.postMessage(request);
    });
  }

  cancel() {
    if (this.#job) this.#abandon(new Cancelled());
  }

  #start() {
    const worker = new Worker(new URL("worker.js", import.meta.url), { type: "module" });
    worker.onmessage = ({ data }) => {
      if (worker !== this.#worker) return;
      if ("progress" in data) return this.#job.onProgress?.(data.progress);
      const job = this.#job;
      this.#job = null;
      if ("error" in data) job.reject(new Error(data.error));
      else job.resolve(data.result);
    };
    worker.onerror = (event) => this.#abandon(new Error(event.message ?? "the worker could not start"));
    worker.postMessage(this.#module);
    return worker;
  }

  #abandon(reason) {
    this.#worker?.terminate();
    this.#job?.reject(reason);
    this.#worker = this.#job = null;
  }
}
