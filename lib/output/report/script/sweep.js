// The figures and the cells of a sweep.

/** @type {Sweep | null} */
const sweep = JSON.parse(select("#sweep").textContent ?? "");

/**
 * @template T
 * @param {T[]} items
 * @param {(item: T) => number} cost
 */
function cheapest(items, cost) {
  return items.reduce((best, item) => (cost(item) < cost(best) ? item : best));
}

/**
 * Pointing at a map finds the outcome there, and the nearest cell with that outcome whose values the page holds.
 * @param {Sweep} sweep
 * @param {SweepChart} chart
 * @param {NonNullable<SweepChart["raster"]>} raster
 * @returns {Scene}
 */
function mapScene({ map, cells }, { x, y }, raster) {
  const outcomes = map.runs.flatMap((length, i) => (i % 2 === 1 ? Array(length).fill(map.runs[i - 1]) : []));
  const rows = outcomes.length / map.columns;
  /** @type {Scene["targetAt"]} */
  const targetAt = ([across, up]) => {
    if (Math.min(across, up) < 0 || Math.max(across, up) >= 1) return undefined;
    const outcome = outcomes[Math.floor(up * rows) * map.columns + Math.floor(across * map.columns)];
    const cell = cheapest(
      cells.filter((other) => other.outcome === outcome),
      ({ at }) => Math.hypot(fractionOf(x.scale, at[0]) - across, fractionOf(y.scale, at[1]) - up),
    );
    return { cell };
  };
  return {
    x,
    y,
    lines: [],
    raster: { ...raster, rows },
    targetAt,
    locate: (pointedAt) => ("cell" in pointedAt ? [[pointedAt.cell.at[0], pointedAt.cell.at[1]]] : []),
  };
}

/**
 * @param {Sweep} sweep
 * @param {SweepChart} chart
 * @returns {Scene}
 */
function dotsScene({ cells }, { x, y, lines }) {
  /** @type {(cell: SweepCell, dot: Vec) => boolean} */
  const owns = ({ at, rows }, dot) => at[0] === dot[0] && rows.some((row) => row.includes(dot[1]));
  /** @type {(dot: Vec) => SweepCell} */
  const cellOf = (dot) =>
    cells.find((cell) => owns(cell, dot)) ?? cheapest(cells, ({ at }) => Math.abs(at[0] - dot[0]));
  return {
    x,
    y,
    lines: [...lines]
      .reverse()
      .map((line) => ({ ...line, join: "dots", target: (i) => ({ cell: cellOf(line.points[i]) }) })),
    targetAt: ([across]) => ({
      cell: cheapest(cells, ({ at }) => Math.abs(fractionOf(x.scale, at[0]) - across)),
    }),
    locate: (target) =>
      "cell" in target ? lines.flatMap(({ points }) => points.filter((dot) => owns(target.cell, dot))) : [],
  };
}

/** @param {Sweep} shown */
function sweepChoices(shown) {
  return shown.charts.map((chart, i) => ({
    name: String(i),
    label: chart.raster ? (chart.raster.bar?.label ?? "stability") : chart.y.label,
    scene: () => (chart.raster ? mapScene(shown, chart, chart.raster) : dotsScene(shown, chart)),
  }));
}

/**
 * The values of one group of a row, by name.
 * @param {Value[]} row
 * @param {string} group
 * @returns {Named<Value>}
 */
function groupOf(row, group) {
  return Object.fromEntries(
    (sweep?.values ?? []).flatMap(([own, name], i) => (own === group ? [[name, row[i]]] : [])),
  );
}

/** @param {SweepCell} cell */
function describeCell({ at, outcome, rows, status }) {
  const equilibria = rows
    .map((row) => ({ parameters: {}, state: groupOf(row, "state"), unstable: groupOf(row, "").unstable }))
    .filter(({ state, unstable }) => [unstable, ...Object.values(state)].some((value) => value !== null));
  const roots = rows.flatMap((row) => {
    const { re, im } = groupOf(row, "rightmost");
    return typeof re === "number" ? [formatComplex([re, im ?? 0])] : [];
  });
  const [min, max] = [groupOf(rows[0], "min"), groupOf(rows[0], "max")];
  const others = [
    ...(roots.length ? [[roots.length > 1 ? "rightmost roots" : "rightmost root", roots.join("; ")]] : []),
    ...Object.keys(min)
      .filter((name) => min[name] !== null)
      .map((name) => [
        `simulated ${symbol(name)}`,
        `${formatNumber(min[name], 5)} to ${formatNumber(max[name], 5)}`,
      ]),
    ...(status ? [["remarks", status]] : []),
  ];
  const details = [
    html("p", [assignments(result.ranges.map(({ name }, i) => [name, at[i]]))]),
    equilibriaTable(equilibria, Object.keys(groupOf(rows[0], "state"))),
    valueTable(others),
  ];
  if (sweep && sweep.cells.length < sweep.size) {
    const sample = `This page holds the values of ${sweep.cells.length} of the ${sweep.size} cells`;
    details.push(html("p", [`${sample}, and shows the nearest of this kind. They are all in grid.csv.`]));
  }
  return { heading: `Cell: ${sweep?.outcomes[outcome]}`, details };
}
