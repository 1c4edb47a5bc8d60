// The panel that tells what the user points at.

/**
 * @param {Vec[]} values
 * @param {(z: Vec) => number} excess Positive for an unstable value.
 * @returns {SceneMarker[]}
 */
function spectrumMarkers(values, excess) {
  const disc = "M-3 0a3 3 0 0 0 6 0a3 3 0 0 0-6 0z";
  return values.map((at) => {
    if (Math.abs(excess(at)) < 1e-7)
      return { at, glyph: { path: "M-3-3h6v6h-6z", colour: "#000", filled: false }, key: "critical" };
    if (excess(at) > 0)
      return { at, glyph: { path: "M0-4l4 4l-4 4l-4-4z", colour: "#d55e00", filled: true }, key: "unstable" };
    return { at, glyph: { path: disc, colour: "#0072b2", filled: true }, key: "stable" };
  });
}

/**
 * The axes hold still along a branch, with the paths of its roots in grey, so that one sees the roots move.
 * @param {Vec[]} roots
 * @param {Branch} [branch]
 * @returns {Scene}
 */
function rootsScene(roots, branch) {
  const paths = branch?.roots?.flat() ?? [];
  // Roots far to the left would squeeze those near the axis.
  const reals = paths.map(([real]) => real).sort((a, b) => a - b);
  const cut =
    Math.min(reals[Math.floor(reals.length / 4)] ?? -Infinity, roots[0]?.[0] ?? 0, 0) * 1.5 || -Infinity;
  const shown = [...paths, ...roots].filter(([real]) => real >= cut);
  const [x, y] = [0, 1].map((axis) => scaleAround([0, ...shown.map((z) => z[axis])]));
  return {
    x: { label: "Re λ", scale: x, zeroLine: true },
    y: { label: "Im λ", scale: y, zeroLine: true },
    lines: [{ points: paths, stroke: { colour: "#ccc", width: 2 }, join: "dots" }],
    markers: spectrumMarkers(roots, ([real, imaginary]) => real / (Math.hypot(real, imaginary) + 1e-3)).map(
      (marker) => ({ ...marker, target: { root: marker.at } }),
    ),
  };
}

/**
 * The roots of an equilibrium, in the view that the figure has.
 * @param {Point} point
 * @returns {Scene}
 */
function spectrumScene(point) {
  const scene = rootsScene(point.roots ?? []);
  const [x, y] = view.markers[result.points.indexOf(point)].spectrum ?? [scene.x.scale, scene.y.scale];
  return { ...scene, x: { ...scene.x, scale: x }, y: { ...scene.y, scale: y } };
}

/**
 * @param {Vec[]} multipliers
 * @param {number} along The trivial multiplier, or NaN if there is none.
 * @returns {Scene}
 */
function multipliersScene(multipliers, along) {
  /** @type {Vec[]} */
  const circle = Array.from({ length: 65 }, (_, i) => [
    Math.cos((i * Math.PI) / 32),
    Math.sin((i * Math.PI) / 32),
  ]);
  const distances = multipliers.map(([real, imaginary]) => Math.hypot(real - along, imaginary));
  const trivial = multipliers[distances.indexOf(Math.min(...distances))];
  return {
    x: { label: "Re μ", zeroLine: true },
    y: { label: "Im μ", zeroLine: true },
    lines: [{ points: circle, stroke: { colour: "#777", width: 1 } }],
    markers: spectrumMarkers(
      multipliers.filter((z) => Math.hypot(...z) <= 4),
      (z) => (z === trivial ? 0 : Math.hypot(...z) - 1),
    ),
    equalScales: true,
  };
}

/**
 * @param {Trajectory} trajectory
 * @param {string[]} names
 * @returns {Scene}
 */
function seriesScene(trajectory, names) {
  const { t } = trajectory;
  const columns = columnsOf(trajectory);
  return {
    x: { label: "t", scale: t.length > 1 ? { low: t[0], high: t[t.length - 1] } : undefined },
    y: { label: names.map(symbol).join(", ") },
    lines: names.map((name, i) => ({
      points: zip(t, columns[name]),
      stroke: view.series[i % view.series.length],
      key: symbol(name),
      join: t.length > 30000 ? "straight" : undefined,
      target: (instant) => ({ instant }),
    })),
  };
}

/**
 * @param {Raster["inks"]} inks
 * @param {{label: string, scale: Scale}} bar
 */
function colourBar(inks, { label, scale }) {
  const levels = inks.filter(({ key }) => !key);
  const stripes = levels.map(({ colour }, i) =>
    svg("rect", { x: 3 * i, width: 3, height: 14, fill: colour }),
  );
  const strip = svg("svg", { width: 3 * levels.length, height: 14 }, stripes);
  return html("li", [`${label}: ${formatNumber(scale.low, 3)}\u00a0 `, strip, formatNumber(scale.high, 3)]);
}

/**
 * One item for each key of the scene.
 * @param {Scene} scene
 */
function legendItems({ areas = [], bands = [], lines, markers = [], raster }) {
  /** @type {Map<string | undefined, Element>} */
  const samples = new Map();
  for (const { key, colour } of [...areas, ...bands, ...(raster?.inks ?? [])])
    samples.set(key, svg("rect", { x: 3, y: 1, width: 24, height: 12, fill: colour, stroke: "#777" }));
  for (const { key, stroke, join } of [...lines].reverse())
    samples.set(
      key,
      join === "dots"
        ? strokeElement("M7 7h0m8 0h0m8 0h0", { ...stroke, width: Math.max(stroke.width, 2) }, true)
        : strokeElement("M1 7h28", stroke),
    );
  for (const { key, glyph } of markers) samples.set(key, glyphElement([20, 7], glyph));
  const items = [...samples].flatMap(([key, sample]) =>
    key ? [html("li", [svg("svg", { width: 30, height: 14 }, [sample]), key])] : [],
  );
  return raster?.bar ? [colourBar(raster.inks, raster.bar), ...items] : items;
}

/**
 * @param {string} heading
 * @param {Scene} scene
 * @param {number} height
 */
function smallPlot(heading, scene, height) {
  const figure = html("div", [html("h3", [heading]), new Plot(scene, 342, height).draw()]);
  if (scene.lines.length > 1) figure.append(html("ul", legendItems(scene).reverse()));
  figure.className = heading.toLowerCase().replace(" ", "-");
  return figure;
}

/** @param {Vec} z */
function formatComplex([real, imaginary], digits = 5) {
  const pair = imaginary === 0 ? "" : ` ± ${formatNumber(Math.abs(imaginary), digits)}i`;
  return formatNumber(real, digits) + pair;
}

/**
 * @param {Solution} solution
 * @returns {string[][]}
 */
function valueRows(solution) {
  const {
    parameters,
    state,
    aux,
    min,
    max,
    coefficients,
    period,
    omega,
    speed,
    l1,
    essential,
    criticality,
    roots,
    multipliers,
  } = solution;
  /** @type {(values?: Named<Value>) => string[][]} */
  const named = (values = {}) =>
    Object.entries(values).map(([name, value]) => [symbol(name), formatNumber(value)]);
  const states = leadingStates.map((name) => [
    symbol(name),
    period ? `${formatNumber(min?.[name])} to ${formatNumber(max?.[name])}` : formatNumber(state[name]),
  ]);
  const largest =
    multipliers?.[0] && Math.hypot(...multipliers[0]) > 1.001 ? formatComplex(multipliers[0]) : "";
  return [
    ...named(parameters),
    ...states,
    ...named(period ? {} : aux).slice(0, 6),
    ["mode", modesInWords(solution)],
    ["period", formatNumber(period)],
    ["ω", formatNumber(omega)],
    ["crossing speed", formatNumber(speed)],
    ["essential radius", formatNumber(essential)],
    ["l₁", formatNumber(l1) + (criticality ? `, ${criticality}` : "")],
    ...named(coefficients),
    ["rightmost root", roots?.[0] ? formatComplex(roots[0]) : ""],
    ["largest multiplier", largest],
  ].filter(([, value]) => value !== "");
}

/** @param {string[][]} rows */
function valueTable(rows) {
  return html(
    "table",
    rows.map((row) => tableRow(row)),
  );
}

/**
 * @param {Solution} solution
 * @param {Branch} [branch]
 */
function solutionDetails(solution, branch) {
  const { roots, profile, multipliers } = solution;
  const details = [valueTable(valueRows(solution))];
  if (roots?.length) details.push(smallPlot("Characteristic roots", rootsScene(roots, branch), 280));
  // The report of a large result has only some of the orbits.
  if (profile?.state[leadingStates[0]])
    details.push(smallPlot("Orbit", seriesScene(profile, leadingStates.slice(0, 4)), 170));
  if (multipliers?.length) {
    const hasTrivial = !["forced", "map"].includes(result.model.form ?? "flow");
    const scene = multipliersScene(multipliers, hasTrivial ? (solution.trivial_multiplier ?? 1) : NaN);
    details.push(smallPlot("Floquet multipliers", scene, 200));
  }
  return details;
}

/**
 * @param {Solution[]} equilibria
 * @param {string[]} states
 */
function equilibriaTable(equilibria, states) {
  const rows = equilibria.map((solution) =>
    tableRow([...states.map((name) => formatNumber(solution.state[name], 4)), stabilityInWords(solution)]),
  );
  return html("table", rows.length ? [tableRow([...states.map(symbol), ""], "th"), ...rows] : []);
}

/** @param {Region} region */
function regionDetails({ sample, equilibria, cycles = [] }) {
  const count = equilibria.length === 1 ? "One equilibrium" : `${equilibria.length || "No"} equilibria`;
  return [
    html("p", [`${count} at ${assignments(Object.entries(sample))}.`]),
    equilibriaTable(equilibria, leadingStates),
    ...cycles.flatMap(({ period, profile }) => [
      html("p", [`A stable cycle of period ${formatNumber(period)}.`]),
      ...(profile?.state[leadingStates[0]]
        ? [smallPlot("Orbit", seriesScene(profile, leadingStates.slice(0, 4)), 140)]
        : []),
    ]),
  ];
}

/**
 * @param {Target} [target]
 * @returns {{heading: string, details: HTMLElement[]}}
 */
function describe(target) {
  if (!target)
    return {
      heading: "Details",
      details: [
        html("p", [
          `Point at anything in the figure${result.points.length ? ", or at a row of the table" : ""}.`,
        ]),
      ],
    };
  if ("root" in target) return { heading: `λ = ${formatComplex(target.root, 10)}`, details: [] };
  if ("cell" in target) return describeCell(target.cell);
  if ("attractor" in target) return describeAttractor(target.attractor);
  if ("region" in target) {
    const shade = view.shades.find(({ label }) => label === target.region.label);
    return { heading: `Region: ${shade?.key}`, details: regionDetails(target.region) };
  }
  if ("point" in target) {
    const { point } = target;
    const { label, name } = view.markers[result.points.indexOf(point)];
    const formula = point.characteristic ? [html("p", [point.characteristic])] : [];
    const stability =
      point.kind === "equilibrium" || (point.kind === "mark" && result.ranges.length === 1)
        ? `, ${stabilityInWords(point)}`
        : "";
    return {
      heading: `${label}: ${name}${stability}`,
      details: [...formula, ...solutionDetails(point, branchOf(point))],
    };
  }
  if ("branch" in target) {
    const { branch, row } = target;
    const solution = solutionsOf(branch)[row];
    const stretch = view.stretches[result.branches.indexOf(branch)].find(({ last }) => row <= last);
    const heading =
      result.ranges.length === 2
        ? `Curve ${branch.id}: ${stretch?.key ?? branch.kind}`
        : `Branch ${branch.id}: ${branch.kind}, ${stabilityInWords(solution)}`;
    return { heading, details: solutionDetails(solution, branch) };
  }
  const trajectory = result.trajectory ?? { t: [], state: {} };
  const columns = columnsOf(trajectory);
  return {
    heading: `t = ${formatNumber(trajectory.t[target.instant])}`,
    details: [
      valueTable(
        view.quantities.map(({ name, label }) => [label, formatNumber(columns[name][target.instant])]),
      ),
    ],
  };
}

/** @param {Target} [target] */
function inspect(target) {
  const { heading, details } = describe(target);
  select("#inspector h2").textContent = heading;
  select("#details").replaceChildren(...details);
}
