// What the search by simulation adds to a diagram.

/**
 * The dots of the attractors that a quantity shows. A state with no peaks is shown by its greatest value.
 * @param {View["quantities"][number]} quantity
 * @returns {(SceneLine & {layer: number})[]}
 */
function attractorLines({ dots = [], state }) {
  const attractors = result.attractors ?? [];
  /** @param {number} index */
  const heights = (index) => {
    if (state === undefined) return [view.attractors[index].exponent];
    const { peaks, max } = attractors[index];
    return peaks?.[state]?.length ? peaks[state] : [max[state]];
  };
  return dots.map(({ members, stroke, key, layer }) => {
    const targets = members.flatMap((attractor) => {
      const value = attractors[attractor].parameters[result.ranges[0].name];
      return heights(attractor).map((y) => ({ attractor, at: /** @type {Vec} */ ([value, y ?? NaN]) }));
    });
    return {
      points: targets.map(({ at }) => at),
      stroke: { ...stroke, width: 1.5 * stroke.width },
      key,
      layer,
      join: "dots",
      target: (vertex) => targets[vertex],
    };
  });
}

/**
 * Each peak against the one before: a few dots for a cycle, a loop for a torus, a folded curve for chaos.
 * @param {string} state
 * @param {Value[]} peaks
 * @returns {Scene}
 */
function returnMapScene(state, peaks) {
  const earlier = peaks.slice(0, -1).map((peak) => peak ?? NaN);
  return {
    x: { label: `peak of ${symbol(state)}` },
    y: { label: "next peak" },
    lines: [{ points: zip(earlier, peaks.slice(1)), stroke: { colour: "#333", width: 3 }, join: "dots" }],
  };
}

/** @param {number} index */
function describeAttractor(index) {
  const { parameters, branch, min, max, peaks, lyapunov_error: error } = (result.attractors ?? [])[index];
  const { name, exponent } = view.attractors[index];
  const extents = leadingStates.map((state) => [
    symbol(state),
    [...new Set([min[state], max[state]].map((value) => formatNumber(value, 5)))].join(" to "),
  ]);
  const rows = [
    ...Object.entries(parameters).map(([parameter, value]) => [symbol(parameter), formatNumber(value)]),
    ...extents,
    ["largest exponent", formatNumber(exponent, 3) + (error ? ` ± ${formatNumber(error, 2)}` : "")],
  ];
  const details = [valueTable(rows.filter(([, value]) => value !== ""))];
  const state = leadingStates.find((candidate) => (peaks?.[candidate]?.length ?? 0) > 2);
  if (peaks && state) details.push(smallPlot("Return map", returnMapScene(state, peaks[state]), 280));
  return { heading: branch ? `Branch ${branch}: ${name}, stable` : `On no branch: ${name}`, details };
}
