// Draws a scene on a pair of axes, at any zoom.

/**
 * 0 at the low end of the scale and 1 at the high end.
 * @param {Scale} scale
 * @param {number} value
 */
function fractionOf({ low, high, logarithmic }, value) {
  return logarithmic ? Math.log(value / low) / Math.log(high / low) : (value - low) / (high - low);
}

/**
 * The part of a scale between two fractions, unless numbers cannot resolve it.
 * @param {Scale} scale
 * @param {number} from
 * @param {number} to
 * @returns {Scale}
 */
function partOf(scale, from, to) {
  const { low, high, logarithmic } = scale;
  const [a, b] = [from, to].map((f) => (logarithmic ? low * (high / low) ** f : low + f * (high - low)));
  const usable = b - a > 1e-12 * Math.abs(b) && Number.isFinite(logarithmic ? b / a : b - a);
  return usable ? { low: a, high: b, logarithmic } : scale;
}

/**
 * @param {number[]} values
 * @returns {Scale}
 */
function scaleAround(values) {
  const finite = values.filter(Number.isFinite);
  const low = finite.reduce((a, b) => Math.min(a, b), finite[0] ?? 0);
  const high = finite.reduce((a, b) => Math.max(a, b), low);
  const margin = high - low > 1e-7 * Math.abs(high) ? 0.07 * (high - low) : Math.abs(high) / 2 || 1;
  return { low: low - margin, high: high + margin };
}

/**
 * @param {Scale} scale
 * @param {number} most
 */
function tickValues({ low, high, logarithmic }, most) {
  /** @type {(first: number, last: number) => number[]} */
  const integers = (first, last) =>
    Array.from({ length: Math.floor(last) - Math.ceil(first) + 1 }, (_, i) => Math.ceil(first) + i);
  if (logarithmic && high > 30 * low) {
    const stride = Math.ceil(Math.log10(high / low) / most);
    return integers(Math.log10(low) / stride - 1e-9, Math.log10(high) / stride + 1e-9).map(
      (n) => 10 ** (n * stride),
    );
  }
  const least = (high - low) / most;
  const unit = 10 ** Math.floor(Math.log10(least));
  const step = unit * ([1, 2, 5].find((multiple) => multiple * unit >= least) ?? 10);
  return integers(low / step - 1e-9, high / step + 1e-9).map((n) => n * step);
}

/**
 * The part of a segment inside the rectangle from the origin to `size`.
 * @param {Vec} a
 * @param {Vec} b
 * @param {Vec} size
 * @returns {Vec[]}
 */
function clipSegment(a, b, size) {
  let [enter, leave] = [0, 1];
  for (const axis of [0, 1]) {
    const crossings = [-2, size[axis] + 2].map((edge) => (edge - a[axis]) / (b[axis] - a[axis]));
    enter = Math.max(enter, Math.min(...crossings));
    leave = Math.min(leave, Math.max(...crossings));
  }
  return enter <= leave ? [enter, leave].map((t) => between(a, b, t)) : [];
}

/** @param {Vec} at */
function coordinates([x, y]) {
  return `${x.toFixed(1)} ${y.toFixed(1)}`;
}

/** @param {Vec[][]} rings */
function outlinePath(rings) {
  return rings.map((ring) => `M${ring.map(coordinates).join("L")}z`).join("");
}

/**
 * In units of cells, with the rows going up.
 * @param {Raster} raster
 */
function rasterElement({ columns, runs, inks }) {
  const paths = inks.map(() => "");
  let place = 0;
  for (let i = 0; i < runs.length; i += 2) {
    const length = runs[i + 1];
    paths[runs[i]] += `M${place % columns} ${Math.floor(place / columns)}h${length}v1h-${length}z`;
    place += length;
  }
  return svg(
    "g",
    { class: "raster", "shape-rendering": "crispEdges" },
    paths.map((d, ink) => svg("path", { d, fill: inks[ink].colour })),
  );
}

class Plot {
  /**
   * @param {Scene} scene
   * @param {number} width
   * @param {number} height
   */
  constructor(scene, width, height) {
    this.scene = scene;
    this.left = width > 500 ? 76 : 60;
    this.top = scene.bands?.length ? 26 : 8;
    /** @type {Vec} */
    this.size = [width - this.left - 14, height - this.top - 42];
    this.element = svg("svg", { class: "plot", viewBox: `0 0 ${width} ${height}`, role: "img" });
    this.element.setAttribute("aria-label", `${scene.y.label} against ${scene.x.label}`);
    this.overlay = svg("g", { class: "highlight" });
    this.home = this.homeScales();
    this.scales = this.home;
    this.tracer = new Tracer(scene, (data) => this.place(data));
    this.cells = scene.raster ? [rasterElement(scene.raster)] : [];
    /** @type {Trace[]} For each line, as it was last drawn. */
    this.traces = [];
    /** @type {Vec[][][]} Likewise, the rings of each area. */
    this.outlines = [];
  }

  homeScales() {
    const { x, y, lines, markers = [], equalScales } = this.scene;
    const points = lines.flatMap((line) => line.points).concat(markers.map((marker) => marker.at));
    const scales = [x, y].map(
      (axis, i) => axis.scale ?? scaleAround(points.map((p) => p[i]).concat(axis.zeroLine ? [0] : [])),
    );
    if (!equalScales) return scales;
    const perPixel = scales.map((scale, i) => (scale.high - scale.low) / this.size[i]);
    return scales.map((scale, i) => {
      const half = Math.max(...perPixel) / perPixel[i] / 2;
      return partOf(scale, 0.5 - half, 0.5 + half);
    });
  }

  /**
   * In pixels from the frame's top left corner.
   * @param {Vec} data
   * @returns {Vec}
   */
  place([x, y]) {
    return [fractionOf(this.scales[0], x) * this.size[0], (1 - fractionOf(this.scales[1], y)) * this.size[1]];
  }

  /** @param {Vec} at */
  contains(at) {
    return at.every((value, i) => value >= -1 && value <= this.size[i] + 1);
  }

  /** The corners of the home view, upper left and lower right, as they lie now. */
  homeCorners() {
    const [x, y] = this.home;
    return [this.place([x.low, y.high]), this.place([x.high, y.low])];
  }

  /** @returns {(pixel: Vec) => Vec} */
  homeToView() {
    const [[left, top], [right, bottom]] = this.homeCorners();
    return ([x, y]) => [
      left + (x / this.size[0]) * (right - left),
      top + (y / this.size[1]) * (bottom - top),
    ];
  }

  /**
   * @param {SceneLine} line
   * @param {Trace} trace
   */
  path(line, trace) {
    const points = trace.map(({ at }) => at);
    if (line.join === "dots") {
      // One dot to a pixel is enough, of the many thousands of an orbit diagram.
      const pixels = new Map(
        points.filter((p) => this.contains(p)).map((p) => [Math.round(p[0]) * 1e4 + Math.round(p[1]), p]),
      );
      return [...pixels.values()].map((p) => `M${coordinates(p)}h0`).join("");
    }
    let path = "";
    let pen = "";
    for (let i = 1; i < points.length; ++i) {
      const [from, to] = clipSegment(points[i - 1], points[i], this.size).map(coordinates);
      if (from === undefined || from === to) continue;
      path += from === pen ? `L${to}` : `M${from}L${to}`;
      pen = to;
    }
    return path;
  }

  draw() {
    const [width, height] = this.size;
    this.traces = this.scene.lines.map((line) => this.tracer.trace(line, this));
    this.outlines = (this.scene.areas ?? []).map(({ rings }) =>
      rings.map((points) => this.tracer.trace({ points }, this).map(({ at }) => at)),
    );
    this.placeRaster();
    const areas = (this.scene.areas ?? []).map(({ colour }, i) =>
      svg("path", {
        class: "area",
        d: outlinePath(this.outlines[i]),
        fill: colour,
        stroke: colour,
        "fill-rule": "evenodd",
      }),
    );
    const lines = this.scene.lines.flatMap((line, i) => {
      const path = this.path(line, this.traces[i]);
      const casing = line.cased
        ? [strokeElement(path, { colour: "#fff", width: line.stroke.width + 0.5 })]
        : [];
      return [...casing, strokeElement(path, line.stroke, line.join === "dots" || undefined)];
    });
    this.element.replaceChildren(
      svg("g", { transform: `translate(${this.left} ${this.top})` }, [
        svg("rect", { class: "frame", width, height, fill: "#fff" }),
        svg("svg", { width, height }, [...this.cells, ...areas, ...this.zeroLines(), ...lines, this.overlay]),
        ...this.bands(),
        ...this.axes(),
        ...this.markers(),
      ]),
    );
    return this.element;
  }

  placeRaster() {
    if (!this.scene.raster) return;
    const { columns, rows } = this.scene.raster;
    const [[left, top], [right, bottom]] = this.homeCorners();
    const matrix = [(right - left) / columns, 0, 0, (top - bottom) / rows, left, bottom];
    this.cells[0].setAttribute("transform", `matrix(${matrix.join(" ")})`);
  }

  bands() {
    const [{ low: least, high: most }] = this.scales;
    return (this.scene.bands ?? []).flatMap(({ low, high, colour, name }) => {
      const [left, right] = [Math.max(low, least), Math.min(high, most)].map((x) => this.place([x, 0])[0]);
      if (!(right > left)) return [];
      const strip = svg("rect", {
        class: "band",
        x: left,
        y: -20,
        width: right - left,
        height: 17,
        fill: colour,
      });
      const label = { class: "band-name", x: (left + right) / 2, y: -7, "text-anchor": "middle" };
      return right - left > 8 * name.length ? [strip, svg("text", label, [name])] : [strip];
    });
  }

  zeroLines() {
    const [x, y] = this.place([0, 0]);
    const path =
      (this.scene.x.zeroLine ? `M${x} 0v${this.size[1]}` : "") +
      (this.scene.y.zeroLine ? `M0 ${y}h${this.size[0]}` : "");
    return path ? [strokeElement(path, { colour: "#888", width: 0.8 })] : [];
  }

  axes() {
    const [width, height] = this.size;
    const texts = [
      svg("text", { class: "axis-label", x: width / 2, y: height + 35, "text-anchor": "middle" }, [
        this.scene.x.label,
      ]),
      svg(
        "text",
        {
          class: "axis-label",
          transform: `translate(${14 - this.left} ${height / 2}) rotate(-90)`,
          "text-anchor": "middle",
        },
        [this.scene.y.label],
      ),
    ];
    let path = `M0 0H${width}V${height}H0z`;
    for (const value of tickValues(this.scales[0], Math.max(5, Math.floor(width / 80)))) {
      const [x] = this.place([value, 0]);
      path += `M${x} ${height}v-5`;
      texts.push(
        svg("text", { class: "x-tick", x, y: height + 16, "text-anchor": "middle" }, [
          formatNumber(value, 13),
        ]),
      );
    }
    for (const value of tickValues(this.scales[1], Math.max(5, Math.floor(height / 50)))) {
      const [, y] = this.place([0, value]);
      path += `M0 ${y}h5`;
      texts.push(svg("text", { x: -5, y: y + 4, "text-anchor": "end" }, [formatNumber(value, 13)]));
    }
    return [strokeElement(path, { colour: "#000", width: 0.8 }), ...texts];
  }

  /** A label with no room, or a minor one in a crowd, appears on zooming in, and until then is counted. */
  markers() {
    const visible = (this.scene.markers ?? [])
      .map((marker) => ({ ...marker, at: this.place(marker.at) }))
      .filter(({ at }) => this.contains(at))
      .sort((a, b) => Number(a.minor ?? false) - Number(b.minor ?? false));
    const crowded = visible.filter(({ counts, label }) => counts && label).length > view.crowd;
    const taken = visible.map(({ at }) => ({ at, half: 3 }));
    // The small ones lie underneath.
    const elements = [true, false].flatMap((small) =>
      visible
        .filter(({ minor }) => Boolean(crowded && minor) === small)
        .map(({ at, glyph }) => glyphElement(at, glyph, small ? 0.65 : 1)),
    );
    let hidden = 0;
    for (const { at, label, minor } of visible) {
      if (!label) continue;
      const half = 4 * label.length;
      /** @type {Vec[]} */
      const candidates = [
        [-half, -12],
        [half, -12],
        [-half, 14],
        [half, 14],
      ].map(([dx, dy]) => [at[0] + dx, at[1] + dy]);
      const spot = candidates.find(
        ([x, y]) =>
          this.contains([x - half, y - 8]) &&
          this.contains([x + half, y + 8]) &&
          taken.every(
            (other) => Math.abs(other.at[0] - x) > other.half + half || Math.abs(other.at[1] - y) > 11,
          ),
      );
      if (!spot || (crowded && minor)) {
        ++hidden;
        continue;
      }
      taken.push({ at: spot, half });
      elements.push(
        svg(
          "text",
          { class: "label", x: spot[0], y: spot[1] + 4, "text-anchor": "middle", "font-size": 13 },
          [label],
        ),
      );
    }
    const note = `Zoom in for ${hidden} more label${hidden > 1 ? "s" : ""}`;
    const corner = { class: "note", x: this.size[0], y: this.size[1] + 35, "text-anchor": "end" };
    return hidden > 0 ? [...elements, svg("text", corner, [note])] : elements;
  }
}
