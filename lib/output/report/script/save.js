// Saves the main plot, as it is shown, as an SVG file that needs nothing of the page.

/**
 * A copy in which the texts have as attributes what the style sheet gives them.
 * @param {Element} element
 */
function styledCopy(element) {
  const copy = /** @type {Element} */ (element.cloneNode(true));
  const texts = element.querySelectorAll("text");
  copy.querySelectorAll("text").forEach((text, i) => {
    const { fontSize, fill } = getComputedStyle(texts[i]);
    text.setAttribute("font-size", String(parseFloat(fontSize)));
    text.setAttribute("fill", fill);
  });
  for (const passing of copy.querySelectorAll(".highlight, .note")) passing.remove();
  return copy;
}

/**
 * The samples and the words of the legend, where the page has laid them out.
 * @param {HTMLElement} legend
 * @param {DOMRect} origin
 */
function legendCopy(legend, origin) {
  const size = parseFloat(getComputedStyle(legend).fontSize);
  const range = document.createRange();
  return [...legend.children].flatMap((item) =>
    [...item.childNodes].map((node) => {
      range.selectNode(node);
      const { left, top, height } = (node instanceof Element ? node : range).getBoundingClientRect();
      const [x, y] = [left - origin.left, top - origin.top];
      return node instanceof Element
        ? svg("g", { transform: `translate(${x} ${y})` }, [node.cloneNode(true)])
        : svg("text", { x, y: y + height / 2 + 0.35 * size, "font-size": size }, [node.textContent ?? ""]);
    }),
  );
}

/**
 * @param {Element} plot
 * @param {HTMLElement} legend
 */
function standaloneSvg(plot, legend) {
  const box = plot.getBoundingClientRect();
  const width = Math.ceil(box.width);
  const height = Math.ceil(Math.max(box.bottom, legend.getBoundingClientRect().bottom) - box.top) + 6;
  const sheet = svg(
    "svg",
    { width, height, viewBox: `0 0 ${width} ${height}`, "font-family": getComputedStyle(plot).fontFamily },
    [
      svg("title", {}, [plot.getAttribute("aria-label") ?? ""]),
      svg("rect", { width, height, fill: "#fff" }),
      ...styledCopy(plot).children,
      ...legendCopy(legend, box),
    ],
  );
  return `${new XMLSerializer().serializeToString(sheet)}\n`;
}

/** @param {Element} plot */
function saveView(plot) {
  const link = document.createElement("a");
  const file = new Blob([standaloneSvg(plot, select("#legend"))], { type: "image/svg+xml" });
  link.href = URL.createObjectURL(file);
  link.download = `${(select("h1").textContent ?? "").replace(/\.\w+$/, "") || "taufold"}-view.svg`;
  link.click();
}
