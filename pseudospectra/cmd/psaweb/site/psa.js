// Pseudospectra in JavaScript, for browsers, workers and Node. Every call but load
// is synchronous, and throws an Error that names the cause.
//
//   const psa = await load();
//   psa.gallery("grcar", 100).abscissa(1e-4).value;   // 2.4127649236

import "./wasm_exec.js";

/** Compiles psa.wasm, which lies beside this file. Workers can share the result. */
export async function compile() {
  const url = new URL("psa.wasm", import.meta.url);
  if (url.protocol === "file:") {
    const { readFile } = await import("node:fs/promises");
    return WebAssembly.compile(await readFile(url));
  }
  const response = await fetch(url);
  if (!response.ok) throw new Error(`cannot load ${url}: status ${response.status}`);
  return WebAssembly.compile(await response.arrayBuffer()); // works with any MIME type
}

/** Starts an instance of the library, from the result of compile if there is one. */
export async function load(module) {
  const go = new globalThis.Go();
  const instance = await WebAssembly.instantiate(module ?? (await compile()), go.importObject);
  const name = `psaReady${Math.random()}`;
  const bridge = await new Promise((resolve, reject) => {
    globalThis[name] = resolve;
    go.argv = ["psa", name];
    go.run(instance).then(() => reject(new Error("the WebAssembly module ended")), reject);
  }).finally(() => delete globalThis[name]);
  return library(caller(bridge));
}

// caller wraps the function that Go exports. An exception from onProgress must not
// unwind through Go, so it is kept until the call is over. Nor may onProgress call in.
function caller(bridge) {
  let busy = false;
  return (method, id, { onProgress, ...options } = {}, data = new Uint8Array()) => {
    if (busy) throw new Error("the library cannot be called from onProgress");
    const json = JSON.stringify(options, finiteOnly);
    const thrown = [];
    const progress = (done, total) => {
      try {
        if (thrown.length === 0) onProgress?.(done, total);
      } catch (error) {
        thrown.push(error);
      }
    };
    busy = true;
    try {
      const reply = bridge(method, id, json, data, progress);
      if (thrown.length > 0) throw thrown[0];
      if (typeof reply !== "string") throw reply ?? new Error("the WebAssembly module ran out of memory");
      return JSON.parse(reply);
    } finally {
      busy = false;
    }
  };
}

// JSON would turn NaN and Infinity into null, which Go would take as absent.
function finiteOnly(key, value) {
  if (typeof value === "number" && !Number.isFinite(value)) throw new RangeError(`an option is ${value}`);
  return ArrayBuffer.isView(value) ? Array.from(value) : value;
}

function library(call) {
  const unused = new FinalizationRegistry((id) => call("free", id));

  function wrap({ id, ...about }) {
    const measure = (name, options) => call("measure", id, { ...options, measure: name });
    const matrix = {
      ...about,
      measure,
      abscissa: (eps, options) => measure("abscissa", { ...options, eps }),
      radius: (eps, options) => measure("radius", { ...options, eps }),
      report: (options) => call("report", id, { ...options, eps: [options?.eps ?? []].flat() }),
      portrait: (options) => call("portrait", id, options),
      free: () => void call("free", id),
    };
    // Each method's closure holds measure, so a method taken off the object stays valid.
    unused.register(measure, id);
    return matrix;
  }

  return {
    /** A matrix from an array of rows, or from a file's text or bytes. */
    matrix(source, options) {
      if (Array.isArray(source)) return wrap(call("entries", 0, ...entries(source)));
      return wrap(call("read", 0, options, bytes(source)));
    },
    gallery: (name, order) => wrap(call("gallery", 0, { name, order })),
    listGallery: () => call("list", 0),
  };
}

function bytes(source) {
  if (typeof source === "string") return new TextEncoder().encode(source);
  if (source instanceof ArrayBuffer) return new Uint8Array(source);
  if (source instanceof Uint8Array) return source;
  throw new TypeError("a matrix is an array of rows, a string, an ArrayBuffer or a Uint8Array");
}

// entries packs rows of numbers and [re, im] pairs.
function entries(rows) {
  const cols = rows[0]?.length ?? 0;
  const packed = new DataView(new ArrayBuffer(16 * rows.length * cols));
  for (const [i, row] of rows.entries()) {
    if (!Array.isArray(row) && !ArrayBuffer.isView(row)) throw new TypeError(`row ${i + 1} is not an array`);
    if (row.length !== cols) throw new TypeError(`row ${i + 1} has ${row.length} entries, and row 1 has ${cols}`);
    for (const [j, entry] of row.entries()) {
      const parts = Array.isArray(entry) ? entry : [entry, 0];
      if (parts.length !== 2 || typeof parts[0] !== "number" || typeof parts[1] !== "number") {
        throw new TypeError(`entry ${j + 1} of row ${i + 1} is neither a number nor [re, im]`);
      }
      parts.forEach((part, k) => packed.setFloat64(8 * (2 * (i * cols + j) + k), part, true));
    }
  }
  return [{ rows: rows.length, cols }, new Uint8Array(packed.buffer)];
}
