// Runs the program, and uses what it writes as a reader would: in Chromium, with the mouse and the keyboard.
import assert from "node:assert/strict";
import { execFileSync, spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, readdirSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, before, test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { pathToFileURL } from "node:url";
import puppeteer from "puppeteer-core";

/** @typedef {import("puppeteer-core").Page} Page */

const program = process.env.TAUFOLD ?? "build/taufold";
const scratch = mkdtempSync(join(tmpdir(), "taufold-report-"));
/** @type {import("puppeteer-core").Browser} */
let browser;
/** @type {string[]} */
const faults = [];

before(async () => {
  const executablePath =
    process.env.CHROMIUM ?? execFileSync("which", ["chromium"], { encoding: "utf8" }).trim();
  // Chromium's sandbox refuses to start as root.
  browser = await puppeteer.launch({
    executablePath,
    pipe: true,
    args: process.getuid?.() === 0 ? ["--no-sandbox"] : [],
  });
});

after(async () => {
  await browser.close();
  rmSync(scratch, { recursive: true });
  assert.deepEqual(faults, []);
});

// A supercritical Hopf point at mu = 0; the roots are mu ± i and the cycles have radius sqrt(mu) and period 2 pi.
const hopfModel = `# <b>Normal form</b> </script>
par mu=-1
x' = mu*x - y - x*(x^2 + y^2)
y' = x + mu*y - y*(x^2 + y^2)
init x=0.1, y=0
`;
// Hopf points at tau = (pi/2 + 2 pi n)/a.
const delayModel = "par a=1, tau=1\nx' = -a*x(t-tau)\n";

/**
 * Returns the folder of the result.
 * @param {string} model
 * @param {string} command
 * @param {number} expectedStatus
 */
function compute(model, command, expectedStatus = 0) {
  const folder = mkdtempSync(join(scratch, "run-"));
  writeFileSync(join(folder, "model.ode"), model);
  const [name, ...options] = command.split(" ");
  const { status, stderr } = spawnSync(program, [
    name,
    join(folder, "model.ode"),
    ...options,
    "--out",
    folder,
  ]);
  assert.equal(status, expectedStatus, String(stderr));
  return folder;
}

/** @param {string} file */
async function open(file) {
  const page = await browser.newPage();
  const address = pathToFileURL(file).href;
  page.on("pageerror", (error) => faults.push(String(error)));
  page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
  page.on("request", (request) => request.url() !== address && faults.push(`request for ${request.url()}`));
  await page.setViewport({ width: 1280, height: 960 });
  await page.goto(address);
  return page;
}

/**
 * @param {string} model
 * @param {string} command
 * @param {number} expectedStatus
 */
function report(model, command, expectedStatus = 0) {
  return open(join(compute(model, command, expectedStatus), "report.html"));
}

/**
 * @param {Page} page
 * @param {string} name
 */
async function screenshot(page, name) {
  if (process.env.SCREENSHOTS) await page.screenshot({ path: `${process.env.SCREENSHOTS}/${name}.png` });
}

/**
 * @param {Page} page
 * @param {string} selector
 */
function texts(page, selector) {
  return page.$$eval(selector, (elements) => elements.map((element) => element.textContent ?? ""));
}

/**
 * The window's pixel at fractions of the diagram's frame, from its lower left corner.
 * @param {Page} page
 * @param {number} across
 * @param {number} up
 * @returns {Promise<[number, number]>}
 */
function spot(page, across, up) {
  return page.$eval(
    "#diagram .frame",
    (frame, a, u) => {
      const box = frame.getBoundingClientRect();
      return /** @type {[number, number]} */ ([box.left + a * box.width, box.bottom - u * box.height]);
    },
    across,
    up,
  );
}

/**
 * The first number in the inspector's row of that name.
 * @param {Page} page
 * @param {string} name
 */
async function shown(page, name) {
  const cells = await texts(page, "#details td");
  assert.ok(cells.includes(name), `no row '${name}' in ${cells}`);
  return parseFloat(cells[cells.indexOf(name) + 1].replaceAll("−", "-"));
}

/** @param {Page} page */
async function heading(page) {
  return (await texts(page, "#inspector h2"))[0];
}

/** @param {Page} page */
async function horizontalTicks(page) {
  return (await texts(page, "#diagram .x-tick")).map((label) => Number(label.replaceAll("−", "-")));
}

test("pointing along a branch shows its roots crossing the axis", async () => {
  const page = await report(hopfModel, "diagram --vary mu=-1:1");
  assert.deepEqual(await texts(page, "#source"), [hopfModel.trimEnd()]);
  for (const [mu, words, unstable] of /** @type {const} */ ([
    [-0.5, /, stable/, 0],
    [0.5, /2 unstable roots/, 2],
  ])) {
    await page.mouse.move(...(await spot(page, (mu + 1) / 2, 0.5)));
    assert.match(await heading(page), words);
    assert.ok(Math.abs((await shown(page, "μ")) - mu) < 0.1);
    assert.ok(Math.abs((await shown(page, "rightmost root")) - (await shown(page, "μ"))) < 1e-4);
    assert.equal((await page.$$(".characteristic-roots [fill='#d55e00']")).length, unstable);
  }
  await screenshot(page, "roots");

  await page.mouse.click(...(await spot(page, 0.25, 0.5)));
  await page.mouse.move(5, 5);
  const kept = await shown(page, "μ");
  await page.keyboard.press("ArrowRight");
  assert.notEqual(await shown(page, "μ"), kept);
});

test("pointing at a cycle shows its orbit and multipliers", async () => {
  const page = await report(hopfModel, "diagram --vary mu=-1:1");
  await page.mouse.move(...(await spot(page, 0.82, 0.85)));
  assert.match(await heading(page), /cycle, stable/);
  assert.ok(Math.abs((await shown(page, "period")) - 2 * Math.PI) < 1e-4);
  assert.ok(Math.abs((await shown(page, "x")) + Math.sqrt(await shown(page, "μ"))) < 1e-4);
  assert.deepEqual(await texts(page, "#details h3"), ["Orbit", "Floquet multipliers"]);
  await screenshot(page, "cycle");
  await page.select("#quantity", "period");
  assert.deepEqual(await texts(page, "#diagram .axis-label"), ["μ", "period"]);
});

test("an orbit diagram names its chaos, and pointing at it shows the exponent", async () => {
  // The largest exponent is 0.906 at r = 28 (Sprott, Chaos and Time-Series Analysis), and changes slowly.
  const lorenz = "par r=28\nx' = 10*(y - x)\ny' = r*x - y - x*z\nz' = x*y - 8/3*z\ninit x=1, y=1, z=1\n";
  const page = await report(lorenz, "diagram --vary r=27.5:28.5 --attractors 100");
  assert.deepEqual(await texts(page, "#diagram .axis-label"), ["r", "peaks of x"]);
  assert.deepEqual(await texts(page, "#diagram .band-name"), ["chaos"]);
  await page.mouse.move(...(await spot(page, 0.5, 0.8)));
  assert.equal(await heading(page), "On no branch: chaos");
  assert.ok(Math.abs((await shown(page, "largest exponent")) - 0.906) < 0.2);
  assert.deepEqual(await texts(page, "#details h3"), ["Return map"]);
  await screenshot(page, "orbit-diagram");
  await page.select("#quantity", "lyapunov");
  assert.deepEqual(await texts(page, "#diagram .axis-label"), ["r", "largest exponent"]);
});

test("under a forcing, an orbit diagram draws each response at a whole period", async () => {
  // The response is a (cos t + sin t)/2.
  const page = await report("par a=1\nx' = a*cos(t) - x\n", "diagram --vary a=1:2 --attractors 100");
  const points = /** @type {number[][]} */ (
    await page.evaluate("mainScene(view.quantities[0]).lines.flatMap(({ points }) => points)")
  );
  assert.ok(points.length > 100);
  for (const [a, x] of points) assert.ok(Math.abs(x - a / 2) < 1e-3, `${x} at ${a}`);
});

test("the table and the diagram are linked, through zooming and panning", async () => {
  const page = await report(delayModel, "diagram --vary tau=0:20 --no-cycles");
  const home = await horizontalTicks(page);
  await page.mouse.click(...(await spot(page, Math.PI / 2 / 20, 0.5)));
  assert.match((await texts(page, "#points .selected"))[0], /^H₁Hopfyes.*1\.570796327/);

  await page.mouse.wheel({ deltaY: -900 });
  await page.waitForFunction(() => document.querySelectorAll("#diagram .label").length === 1);
  const zoomed = await horizontalTicks(page);
  assert.ok(zoomed[0] < Math.PI / 2 && Math.max(...zoomed) < 6);
  await page.mouse.move(...(await spot(page, 0.8, 0.3)));
  await page.mouse.down();
  await page.mouse.move(...(await spot(page, 0.2, 0.3)), { steps: 3 });
  await page.mouse.up();
  assert.ok((await horizontalTicks(page))[0] > zoomed[0]);

  await page.click("#points tbody tr:nth-child(3)");
  assert.ok(Math.abs((await shown(page, "τ")) - 4.5 * Math.PI) < 1e-4);
  assert.deepEqual(await texts(page, "#diagram .label"), ["H₃"]);
  assert.equal((await page.$$("#diagram .highlight circle")).length, 1);
  await screenshot(page, "table");
  await page.click("#reset");
  assert.deepEqual(await horizontalTicks(page), home);
  await page.click("#zoom-in");
  assert.ok((await horizontalTicks(page))[0] > 0);
});

test("pointing at a region tells what lives there", async () => {
  const page = await report(delayModel, "diagram --vary a=0.5:2 --vary tau=0:6");
  await page.mouse.move(...(await spot(page, 0.1, 0.1)));
  assert.match(await heading(page), /^Region: (?!no stable)/);
  await page.mouse.move(...(await spot(page, 0.5, 0.55)));
  assert.equal(await heading(page), "Region: no stable equilibrium");
  assert.ok((await texts(page, "#details td")).includes("2 unstable roots"));
  await screenshot(page, "region");
});

test("a curve stays smooth under zooming, and a region's shade follows it", async () => {
  // The folds lie on the unit circle in (a, b).
  const page = await report(
    "par a=0, b=0\nx' = 1 - a^2 - b^2 - x^2\n",
    "diagram --vary a=-2:2 --vary b=-2:2",
  );
  await page.mouse.move(...(await spot(page, 0.5 + 0.6 / 4, 0.5 + 0.8 / 4)));
  await page.mouse.wheel({ deltaY: -1200 });
  await page.waitForFunction(() => !document.querySelector("#diagram .x-tick")?.textContent?.includes("−"));
  await screenshot(page, "smooth");
  for (const selector of ["path[stroke='#0072b2']", ".area[fill='#f7f7f7']"]) {
    const outline = await page.$eval(`#diagram ${selector}`, (path) => path.getAttribute("d") ?? "");
    const points = [...outline.matchAll(/[ML](\S+) ([-\d.]+)/g)].map((match) => [+match[1], +match[2]]);
    // In pixels: how far the line veers, at each vertex in view, over the shorter segment there.
    const kinks = points.slice(1, -1).flatMap(([x, y], i) => {
      const [back, ahead] = [points[i], points[i + 2]].map(([u, v]) => Math.atan2(v - y, u - x));
      const sides = [points[i], points[i + 2]].map(([u, v]) => Math.hypot(u - x, v - y));
      const inView = x > 0 && x < 700 && y > 0 && y < 400 && Math.min(...sides) > 8;
      return inView ? [Math.abs(Math.sin(ahead - back)) * Math.min(...sides)] : [];
    });
    assert.ok(kinks.length >= 8 && Math.max(...kinks) < 2, `${selector}: ${kinks}`);
  }
  await page.mouse.move(...(await spot(page, 0.5 + 0.6 / 4, 0.5 + 0.8 / 4)));
  assert.match(await heading(page), /^Curve/);
});

test("labels that have no room are counted", async () => {
  const page = await report(delayModel, "diagram --vary tau=0:900 --no-cycles");
  const hidden = Number((await texts(page, "#diagram .note"))[0].match(/\d+/)?.[0]);
  assert.equal(
    (await texts(page, "#diagram .label")).length + hidden,
    Math.floor(900 / (2 * Math.PI) + 0.75),
  );
  assert.deepEqual(await texts(page, "#diagram .label"), ["H₁"]); // The only threshold.
  await page.select("#quantity", "unstable");
  await screenshot(page, "crowded");
});

test("the view is saved as an SVG file that looks the same without the page", async () => {
  const page = await report(hopfModel, "diagram --vary mu=-1:1");
  await page.click("#zoom-in");
  await page.mouse.click(...(await spot(page, 0.5, 0.5)));
  /** @type {(each: Page, root: string) => Promise<string[]>} */
  const looks = (each, root) =>
    each.$eval(root, (top) =>
      [...top.querySelectorAll("text, path")].map((element) => {
        const { fontSize, fontFamily, fill, stroke } = getComputedStyle(element);
        const left = element.getBoundingClientRect().left - top.getBoundingClientRect().left;
        return element.tagName === "path"
          ? `${element.getAttribute("d")} ${stroke}`
          : `${element.textContent} ${fontSize} ${fontFamily} ${fill} ${Math.round(left / 10)}`;
      }),
    );
  const session = await browser.target().createCDPSession();
  await session.send("Browser.setDownloadBehavior", { behavior: "allow", downloadPath: scratch });
  await page.click("#save");
  const file = join(scratch, "model-view.svg");
  for (let tries = 0; tries < 600 && !existsSync(file); ++tries) await sleep(50);
  const [inPage, legend] = [await looks(page, "#diagram .plot"), await texts(page, "#legend li")];

  const saved = await open(file);
  assert.equal(await saved.$("parsererror, circle"), null);
  assert.deepEqual((await looks(saved, "svg")).slice(0, inPage.length), inPage);
  assert.deepEqual((await texts(saved, "text")).slice(-legend.length), legend);
  assert.ok(legend.includes("stable cycle"));
  await screenshot(saved, "saved");
});

test("the lines of real parts do not jump between roots", async () => {
  // The root -0.3 is always listed, and the others pass it.
  const page = await report(`${delayModel}y' = -0.3*y\n`, "diagram --vary tau=0.5:9 --no-cycles");
  await page.select("#quantity", "roots");
  const heights = /** @type {number[][]} */ (
    await page.evaluate(`mainScene(view.quantities.at(-1)).lines.map(({ points }) =>
      points.map(([, y]) => y).filter(Number.isFinite))`)
  );
  const level = heights.filter((line) => line.some((y) => Math.abs(y + 0.3) < 1e-9));
  assert.ok(level.length > 0 && level.length < heights.length);
  assert.ok(level.flat().every((y) => Math.abs(y + 0.3) < 1e-9));
  await screenshot(page, "real-parts");
});

test("pointing at a cell of a sweep tells what lives there, and a large grid gives a small page", async () => {
  // Where p > q there are two equilibria, x = ±sqrt(p - q), and the positive one is stable.
  const foldModel = "par p=0, q=0\nx' = p - q - x^2\n";
  const folder = compute(foldModel, "sweep --grid p=0:4:500 --grid q=0:3:450 --rightmost");
  assert.ok(readFileSync(join(folder, "report.html")).length < 1e6);
  const page = await open(join(folder, "report.html"));
  await page.mouse.move(...(await spot(page, 0.2, 0.8)));
  assert.equal(await heading(page), "Cell: no equilibrium");
  await page.mouse.move(...(await spot(page, 0.75, 1 / 3)));
  assert.equal(await heading(page), "Cell: 2 equilibria, 1 stable");
  const cells = await texts(page, "#details td");
  assert.ok(Math.abs(Number(cells[cells.indexOf("stable") - 1]) - Math.SQRT2) < 0.05);
  await screenshot(page, "sweep");
  await page.select("#quantity", "1");
  assert.match((await texts(page, "#legend li"))[0], /rightmost root/);
  await screenshot(page, "sweep-rightmost");

  const line = await report(delayModel, "sweep --grid tau=-1:3:5 --rightmost --simulate 50", 1);
  assert.match((await texts(line, "#warnings li")).join(), /negative lag/);
  await line.mouse.move(...(await spot(line, 0.5, 0.5)));
  assert.equal(await shown(line, "rightmost root"), -0.31813); // The Lambert function at -1.
  await screenshot(line, "sweep-dots");
  await line.mouse.move(...(await spot(line, 0.02, 0.9)));
  assert.equal(await heading(line), "Cell: negative lag");
});

test("roots, simulations and warnings are reported", async () => {
  const roots = await report(delayModel, "roots");
  assert.equal(await shown(roots, "rightmost root"), -0.31813); // The Lambert function at -1.
  await (await roots.$("#diagram path[transform]"))?.hover();
  assert.match(await heading(roots), /^λ = −0\.3181315052 ± 1\.337235701i/);
  assert.equal(await roots.$("#warnings:not([hidden])"), null);
  await screenshot(roots, "spectrum");

  // The solution 1/(1 - t) blows up at t = 1.
  const blowUp = await report("x' = x^2\ninit x=1\n", "simulate --time 2", 1);
  assert.equal((await texts(blowUp, "#warnings:not([hidden]) li")).length, 1);
  await blowUp.mouse.move(...(await spot(blowUp, 0.5, 0.13)));
  assert.ok(Math.abs((await shown(blowUp, "x")) * (1 - Number((await heading(blowUp)).slice(4))) - 1) < 1e-4);
  await screenshot(blowUp, "warning");
});

test("in the SVG figures, no text touches another or leaves the page", async () => {
  const folders = [
    compute(delayModel, "diagram --vary tau=0:200 --no-cycles"),
    compute(delayModel, "diagram --vary a=0.5:2:log --vary tau=0:6"),
    compute(hopfModel, "diagram --vary mu=-1:1 --at mu=0.5"),
  ];
  const files = folders.flatMap((folder) => readdirSync(folder).map((name) => join(folder, name)));
  execFileSync(program, ["plot", folders[0], "--labels", "all"]);
  assert.equal(readFileSync(join(folders[0], "diagram.svg"), "utf8").match(/>H<tspan/g)?.length, 2 * 32);
  for (const file of files.filter((name) => name.endsWith(".svg"))) {
    const page = await open(file);
    const collisions = await page.evaluate(() => {
      const sheet = document.documentElement.getBoundingClientRect();
      // A line's box is a little taller than its letters.
      const boxes = [...document.querySelectorAll("text")].map((text) => {
        const { left, right, top, bottom } = text.getBoundingClientRect();
        return { words: text.textContent, left, right, top: top + 2, bottom: bottom - 2 };
      });
      return boxes.filter(
        (a, i) =>
          a.left < 0 ||
          a.top < 0 ||
          a.right > sheet.right ||
          a.bottom > sheet.bottom ||
          boxes
            .slice(0, i)
            .some((b) => a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom),
      );
    });
    assert.equal(await page.$("parsererror"), null, file);
    assert.deepEqual(collisions, [], file);
    await page.close();
  }
});

test("the report of a large result is small, says so, and has some of the orbits", async () => {
  const marks = Array.from({ length: 400 }, (_, i) => (i + 1) / 401).join(",");
  const folder = compute(`${hopfModel}aux r2 = x^2 + y^2\n`, `diagram --vary mu=-1:1 --at mu=${marks}`);
  assert.ok(statSync(join(folder, "report.html")).size < 5e6);
  const page = await open(join(folder, "report.html"));
  assert.match(await page.$eval("#notes", (notes) => notes.textContent ?? ""), /only part of the result/);
  const orbits = await page.evaluate(`{
    const branch = result.branches.find(({ kind }) => kind === "cycle");
    [255, 256].map((row) => (inspect({ branch, row }), document.querySelectorAll(".orbit").length));
  }`);
  assert.deepEqual(orbits, [0, 1]);
});
