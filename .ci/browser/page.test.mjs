// The page in Chromium, as psaweb serves it. The tests share one page, in order.

import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { readFile } from "node:fs/promises";
import { createInterface } from "node:readline";
import { after, before, test } from "node:test";
import { chromium } from "playwright-core";

let server, browser, origin, page;
const requests = [];
const complaints = [];

async function openPage(options) {
  const context = await browser.newContext(options);
  context.setDefaultTimeout(120_000);
  context.on("request", (request) => requests.push(request.url()));
  const opened = await context.newPage();
  opened.on("pageerror", (error) => complaints.push(error.message));
  opened.on("console", (message) => message.type() === "error" && complaints.push(message.text()));
  await opened.goto(origin);
  await ready(opened);
  return opened;
}

before(async () => {
  server = spawn(process.env.PSAWEB, ["-port", "0"], { stdio: ["ignore", "pipe", "inherit"] });
  for await (const line of createInterface(server.stdout)) {
    origin = line.match(/http:\/\/127\.0\.0\.1:\d+\//)?.[0];
    break;
  }
  assert.ok(origin, "psaweb printed no loopback address");
  browser = await chromium.launch({
    executablePath: process.env.CHROMIUM,
    args: ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update", "--disable-sync"],
  });
  page = await openPage({ viewport: { width: 1366, height: 900 } });
});

after(async () => {
  await browser?.close();
  server?.kill();
});

const ready = (on = page) => on.locator("#status", { hasText: "Ready." }).waitFor();
const value = async (row, on = page) => Number((await on.textContent(`${row} .value`)).replaceAll("−", "-"));
const near = (got, want, tolerance) => assert.ok(Math.abs(got - want) <= tolerance, `got ${got}, want ${want}`);
const ticks = async () => (await page.locator("#plot text").allTextContents()).join(" ");
const diagonal = (...entries) =>
  `%%MatrixMarket matrix coordinate real general\n${Array(3).fill(entries.length).join(" ")}\n` +
  entries.map((x, i) => `${i + 1} ${i + 1} ${x}\n`).join("");

async function screenshot(name, on = page) {
  if (process.env.SCREENSHOTS) await on.screenshot({ path: `${process.env.SCREENSHOTS}/${name}.png`, fullPage: true });
}

async function enter(selector, text) {
  await page.fill(selector, text);
  await page.press(selector, "Enter");
}

async function paste(text) {
  await page.fill("#text", text);
  await page.click("#text-form button");
}

// outlineWidth is the width of the bold contour, as a part of the plot's.
async function outlineWidth() {
  await ready();
  return page.evaluate(() => {
    const width = (selector) => document.querySelector(selector).getBBox().width;
    return width("#plot .outline") / width("#plot .plot");
  });
}

test("Grcar(100) at ε = 1e-4, with its portrait, from workers", async () => {
  assert.deepEqual(await Promise.all(["#gallery", "#order", "#eps"].map((id) => page.inputValue(id))), ["grcar", "100", "1e-4"]);
  assert.equal(await page.textContent("#abscissa .value"), "2.4127649236");
  assert.equal(await page.locator("#plot .path").count(), 2);
  assert.ok((await page.locator("#plot .contour").count()) >= 4);
  assert.match(await page.textContent("[data-measure=kreiss]"), /none.*unstable/);
  assert.equal(page.workers().length, 2);
  await screenshot("desktop");
});

test("the slider moves ε by keyboard", async () => {
  await paste(diagonal(-1, -2));
  await enter("#eps", "0.01");
  await ready();
  near(await value("#abscissa"), -0.99, 1e-10);
  for (let i = 0; i < 10; i++) await page.press("#eps-slider", "ArrowRight");
  await ready();
  assert.equal(await page.inputValue("#eps"), "1e-1");
  near(await value("#abscissa"), -0.9, 1e-10);
  near(await value("#radius"), 2.1, 1e-10);
  near(await value("[data-measure=instability]:not([data-discrete])"), 1, 1e-10);
});

test("zoom by button, key, drag and double click", async () => {
  await paste(diagonal(0, 0));
  await enter("#eps", "0.1");
  const whole = await outlineWidth();
  const magnified = async (factor) => near((await outlineWidth()) / whole, factor, 0.03 * factor);
  await page.click("#zoom-in");
  await magnified(2);
  await page.press("#plot", "+");
  await magnified(4);
  const centred = await ticks();
  await page.press("#plot", "ArrowRight");
  await ready();
  assert.notEqual(await ticks(), centred);
  await page.press("#plot", "0");
  await magnified(1);

  const box = await page.locator("#plot .plot").boundingBox();
  const at = (u) => [box.x + u * box.width, box.y + u * box.height];
  await page.mouse.move(...at(0.4));
  await page.mouse.down();
  await page.mouse.move(...at(0.6));
  await page.mouse.up();
  await magnified(5);
  await page.click("#zoom-reset");
  await magnified(1);
  await page.mouse.dblclick(...at(0.45));
  await magnified(2);
  await page.click("#zoom-out");
  await magnified(1);
});

test("a dropped file is read, and its name stays text in the download", async () => {
  const name = "<b>A & B.mtx";
  const dataTransfer = await page.evaluateHandle(([name, content]) => {
    const transfer = new DataTransfer();
    transfer.items.add(new File([content], name));
    return transfer;
  }, [name, diagonal(3, 1, 2)]);
  await page.dispatchEvent("main", "drop", { dataTransfer });
  await page.locator("#about", { hasText: `${name}: real, 3 × 3` }).waitFor();
  await ready();
  near(await value("[data-measure=spectral_radius]"), 3, 1e-10);

  const [download] = await Promise.all([page.waitForEvent("download"), page.press("#download", "Enter")]);
  assert.equal(download.suggestedFilename(), "b-A-B-mtx.svg");
  const svg = await readFile(await download.path(), "utf8");
  const found = await page.evaluate((text) => {
    const parsed = new DOMParser().parseFromString(text, "image/svg+xml");
    return [parsed.querySelector("parsererror, b"), parsed.querySelector("text").textContent, parsed.querySelectorAll(".outline").length];
  }, svg);
  assert.deepEqual(found, [null, name, 1]);
});

test("errors show in place, and clear", async () => {
  await paste("1 2\n3\n");
  await page.locator("#text-error", { hasText: /line 2/i }).waitFor();
  assert.equal(await page.textContent("#abscissa .value"), "–");
  assert.equal(await page.locator("#plot svg").count(), 0);
  await enter("#eps", "-1");
  assert.match(await page.textContent("#eps-error"), /positive/);
  await screenshot("errors");
  await enter("#order", "0");
  await page.locator("#gallery-error", { hasText: "order" }).waitFor();
  await page.setInputFiles("#file", { name: "empty.mtx", mimeType: "text/plain", buffer: Buffer.alloc(0) });
  await page.locator("#file-error", { hasText: /\w/ }).waitFor();

  await enter("#eps", "0.5");
  await paste("[1 0; 0 2i]");
  await ready();
  near(await value("#radius"), 2.5, 1e-10);
  assert.equal(await page.locator(".error:not(:empty)").count(), 0);
});

test("long work shows progress and can be cancelled", async () => {
  await enter("#order", "1500");
  await page.locator("#status", { hasText: "Drawing" }).waitFor();
  assert.ok(await page.isVisible("#progress"));
  await screenshot("working");
  const ended = page.workers().map((worker) => new Promise((resolve) => worker.once("close", resolve)));
  await page.click("#cancel");
  await Promise.all(ended);
  assert.equal(await page.textContent("#status"), "Cancelled.");
  assert.ok(await page.isHidden("#progress"));

  await page.keyboard.press("Enter"); // the focus has moved to Resume
  await page.locator("#status", { hasText: "Drawing" }).waitFor();
  await page.keyboard.press("Escape");
  assert.equal(await page.textContent("#status"), "Cancelled.");

  await enter("#order", "1");
  await enter("#eps", "0.25");
  await ready();
  near(await value("#abscissa"), 1.25, 1e-10);
});

test("the keyboard reaches every control", async () => {
  const controls = page.locator(":is(input, select, textarea, button, [tabindex]):visible");
  await page.focus("#gallery");
  for (const control of await controls.all()) {
    assert.ok(await control.evaluate((element) => element === document.activeElement), await control.evaluate((e) => e.outerHTML));
    await page.keyboard.press("Tab");
  }
});

test("the page fits a phone", async () => {
  const phone = await openPage({ viewport: { width: 360, height: 740 }, isMobile: true, hasTouch: true, deviceScaleFactor: 2 });
  assert.equal(await phone.evaluate(() => document.documentElement.scrollWidth), 360);
  const svg = phone.locator("#plot svg");
  near((await svg.boundingBox()).width, Number(await svg.getAttribute("width")), 1); // so its text is not shrunk
  near(await value("#abscissa", phone), 2.4127649236, 1e-10);
  await screenshot("phone", phone);
});

test("nothing is loaded from elsewhere, and nothing is logged as an error", () => {
  assert.ok(requests.includes(`${origin}psa.wasm`));
  assert.deepEqual(requests.filter((url) => !url.startsWith(origin) && !url.startsWith(`blob:${origin}`)), []);
  assert.deepEqual(complaints, []);
});
