// The figures and the report draw the same curve through the same points, though each has its own code for it.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { test } from "node:test";
import { runInNewContext } from "node:vm";

/** @typedef {number[][]} Points */

const program = join(dirname(process.env.TAUFOLD ?? "build/taufold"), "tests", "smooth");
/** @type {{smoothArcs: (points: Points) => Points[], partOfArc: (arc: Points, from: number, to: number) => Points}} */
const script = runInNewContext(
  readFileSync("lib/output/report/script/curves.js", "utf8") + "; ({ smoothArcs, partOfArc })",
);

/**
 * A path with gentle turns, corners, uneven steps and repeated points.
 * @param {number} seed
 */
function randomPath(seed) {
  const random = () => (seed = (seed * 48271) % 2147483647) / 2147483647;
  const points = [[0, 0]];
  for (let angle = 0; points.length < 40; angle += (random() - 0.5) * (random() < 0.2 ? 6 : 1.6)) {
    const [x, y] = points[points.length - 1];
    const step = random() < 0.15 ? 0 : 1 + 200 * random() ** 2;
    points.push([x + step * Math.cos(angle), y + step * Math.sin(angle)]);
  }
  return points;
}

test("every vertex of a figure's line lies on the report's arc", () => {
  let between = 0;
  for (let seed = 1; seed <= 30; ++seed) {
    const points = randomPath(seed * 1000003);
    /** @type {Points} */
    const line = JSON.parse(execFileSync(program, { input: points.flat().join(" "), encoding: "utf8" }));
    let first = 0;
    for (const arc of script.smoothArcs(points)) {
      // The figure cuts an arc at equal steps of its parameter.
      const last = line.findIndex(([x, y], i) => i >= first && x === arc[3][0] && y === arc[3][1]);
      assert.ok(last >= first);
      for (let i = first + 1; i < last; ++i, ++between) {
        const [x, y] = script.partOfArc(arc, 0, (i - first) / (last - first))[3];
        assert.ok(Math.hypot(x - line[i][0], y - line[i][1]) < 1e-9, `seed ${seed}, vertex ${i}`);
      }
      first = last;
    }
    assert.equal(first, line.length - 1);
  }
  assert.ok(between > 1000);
});
