"use strict";
// The page's data, and ways to make elements. Text from the model enters the page only as text nodes.

/** @param {string} selector */
function select(selector) {
  const found = document.querySelector(selector);
  if (!(found instanceof HTMLElement)) throw new Error(`the page lacks ${selector}`);
  return found;
}

/** @type {Result} */
const result = JSON.parse(select("#result").textContent ?? "");
/** @type {View} */
const view = JSON.parse(select("#view").textContent ?? "");
const symbols = new Map(view.symbols);

/** @param {string} name */
function symbol(name) {
  return symbols.get(name) ?? name;
}

/**
 * @param {Value | undefined} value
 * @param {number} digits
 */
function formatNumber(value, digits = 7) {
  if (typeof value !== "number") return "";
  const rounded = Number(value.toPrecision(digits));
  const size = Math.abs(rounded);
  return (size !== 0 && (size < 1e-4 || size >= 1e7) ? rounded.toExponential() : String(rounded)).replaceAll(
    "-",
    "−",
  );
}

/** @param {[string, Value][]} values */
function assignments(values) {
  return values.map(([name, value]) => `${symbol(name)}\u00a0=\u00a0${formatNumber(value)}`).join(", ");
}

/**
 * @param {string} tag
 * @param {(Node | string)[]} children
 */
function html(tag, children = []) {
  const element = document.createElement(tag);
  for (const child of children) element.append(child);
  return element;
}

/**
 * @param {string} tag
 * @param {Named<string | number>} attributes
 * @param {(Node | string)[]} children
 */
function svg(tag, attributes, children = []) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  for (const child of children) element.append(child);
  return element;
}

/**
 * @param {string[]} cells
 * @param {"td" | "th"} tag
 */
function tableRow(cells, tag = "td") {
  return html(
    "tr",
    cells.map((cell) => html(tag, [cell])),
  );
}

/**
 * @param {string} path
 * @param {Stroke} stroke
 * @param {boolean} round
 */
function strokeElement(path, { colour, width, dashes = "" }, round = dashes.startsWith("0 ")) {
  return svg("path", {
    d: path,
    fill: "none",
    stroke: colour,
    "stroke-width": width,
    "stroke-dasharray": dashes || "none",
    "stroke-linecap": round ? "round" : "butt",
    "stroke-linejoin": "round",
  });
}

/**
 * @param {Vec} at
 * @param {Glyph} glyph
 */
function glyphElement([x, y], { path, colour, filled }, size = 1) {
  const fill = filled ? colour : "#fff";
  return svg("path", {
    d: path,
    transform: `translate(${x} ${y}) scale(${size})`,
    fill,
    stroke: colour,
    "stroke-width": 1.2,
  });
}
