// The JavaScript API under Node, from the folder that psaweb writes.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { test } from "node:test";
import { fileURLToPath } from "node:url";

const folder = new URL("site/", import.meta.url);
execFileSync(process.env.PSAWEB, ["-o", fileURLToPath(folder)], { stdio: "inherit" });
const { load } = await import(new URL("psa.js", folder));
const psa = await load();

const near = (got, want, tolerance) => assert.ok(Math.abs(got - want) <= tolerance, `got ${got}, want ${want}`);

test("the abscissa of Grcar(100)", () => {
  const result = psa.gallery("grcar", 100).abscissa(1e-4);
  near(result.value, 2.4127649236, 1e-10);
  assert.equal(result.global, true);
});

test("rows, text and bytes give the same matrix", () => {
  const file = "%%MatrixMarket matrix array complex general\n2 2\n-1 0\n0 0\n0 0\n3 4\n";
  const bytes = new TextEncoder().encode(file);
  for (const source of [[[-1, 0], [0, [3, 4]]], file, bytes, bytes.buffer]) {
    const matrix = psa.matrix(source);
    assert.deepEqual([matrix.rows, matrix.cols, matrix.real], [2, 2, false]);
    near(matrix.abscissa(0.5).value, 3.5, 1e-12);
    near(matrix.radius(0.5).value, 5.5, 1e-12);
  }
});

test("report and portrait", () => {
  const matrix = psa.matrix([[-1, 0], [0, -2]]);
  const { value } = matrix.report({ eps: 0.25 });
  near(value.abscissa[0], -0.75, 1e-12);
  near(value.instability, 1, 1e-12);
  assert.equal(value.kreiss_discrete, null);
  let last;
  const portrait = matrix.portrait({ window: [-3, 0, -1, 1], onProgress: (done, total) => (last = done / total) });
  assert.match(portrait.svg, /^<svg .*class="contour"/s);
  assert.deepEqual([portrait.window, last], [[-3, 0, -1, 1], 1]);
});

test("errors are exceptions, and the library lives on", () => {
  const matrix = psa.matrix([[1]]);
  const fail = () => assert.fail("from the callback");
  for (const [call, message] of [
    [() => psa.matrix([[1, 2], [3]]), /row 2 has 1 entries/],
    [() => psa.matrix([[1, "2"]]), /entry 2 of row 1/],
    [() => psa.matrix([[NaN]]), /NaN/],
    [() => psa.matrix([[1, 2]]), /not square/],
    [() => psa.matrix([]), /0×0/],
    [() => psa.matrix(7), /array of rows/],
    [() => psa.gallery("nonesuch", 3), /nonesuch/],
    [() => matrix.abscissa(-1), /negative/],
    [() => matrix.abscissa(NaN), /NaN/],
    [() => matrix.abscissa(), /need eps/],
    [() => matrix.portrait({ windw: [] }), /windw/],
    [() => matrix.report({ onProgress: fail }), /from the callback/],
    [() => matrix.report({ onProgress: () => matrix.abscissa(1) }), /from onProgress/],
  ]) {
    assert.throws(call, message);
  }
  near(matrix.abscissa(1).value, 2, 1e-12);
  matrix.free();
  assert.throws(() => matrix.abscissa(1), /freed/);
});
