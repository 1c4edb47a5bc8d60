// What the main plot shows.

/**
 * A count is level between two solutions. A special point leaves out its roots on the axis, so the larger holds.
 * @param {Vec[]} points
 * @returns {Vec[]}
 */
function staircase(points) {
  return points.flatMap(([x, y], i) => [
    [x, Math.max(y, (points[i - 1] ?? points[i])[1])],
    [x, y],
    [x, Math.max(y, (points[i + 1] ?? points[i])[1])],
  ]);
}

/**
 * The points of each line that a branch gives, one for each of its solutions.
 * @param {Branch} branch
 * @param {(solution: Solution) => Vec[]} places
 * @param {RootStrand[]} [roots]
 * @returns {Vec[][]}
 */
function strandsOf(branch, places, roots) {
  const solutions = solutionsOf(branch);
  if (roots) {
    const { name } = result.ranges[0];
    return roots.map(({ first, heights }) =>
      solutions.map(({ parameters }, row) => [parameters[name] ?? NaN, heights[row - first] ?? NaN]),
    );
  }
  const rows = solutions.map(places);
  const strands = rows.reduce((most, row) => Math.max(most, row.length), 0);
  return Array.from({ length: strands }, (_, strand) => rows.map((row) => row[strand] ?? [NaN, NaN]));
}

/**
 * The stretches share the points of the whole branch, so that the curve is smooth where they meet.
 * @param {Branch} branch
 * @param {Vec[][]} strands
 * @param {boolean} counts
 */
function branchLines(branch, strands, counts) {
  return strands.flatMap((points) => {
    const steps = counts ? staircase(points) : [];
    return view.stretches[result.branches.indexOf(branch)]
      .filter(({ first, last }) => points.slice(first, last + 1).some(([, y]) => Number.isFinite(y)))
      .map(({ first, last, ...look }) => ({
        ...look,
        points: counts ? steps : points,
        span: counts ? [3 * first + 1, 3 * last + 1] : [first, last],
        join: counts ? /** @type {const} */ ("straight") : undefined,
        target: (/** @type {number} */ vertex) => ({
          branch,
          row: counts ? Math.floor(vertex / 3) : vertex,
        }),
      }));
  });
}

/**
 * @param {Region} region
 * @returns {SceneArea}
 */
function regionArea(region) {
  const [p, q] = result.ranges.map(({ name }) => name);
  const { colour = "#fff", key = "" } = view.shades.find(({ label }) => label === region.label) ?? {};
  return {
    rings: [region.boundary, ...region.holes].map((ring) => zip(ring[p], ring[q])),
    colour,
    key,
    target: { region },
  };
}

/**
 * @param {View["quantities"][number]} quantity
 * @returns {Scene}
 */
function diagramScene(quantity) {
  const { name, label, scale, dots, state, recedes } = quantity;
  const showsExponent = dots !== undefined && state === undefined;
  const [across, second] = result.ranges;
  /** @param {Solution} solution */
  const heights = (solution) => {
    if (showsExponent) return [];
    return recedes && state ? [peakOf(solution, state)] : heightsOf(solution, state ?? name);
  };
  /** @type {(solution: Solution) => Vec[]} */
  const places = (solution) => heights(solution).map((y) => [solution.parameters[across.name] ?? NaN, y]);
  const showsRoots = label === "Re λ";
  /** @type {(point: Point) => Vec[]} */
  const pointPlaces = (point) =>
    showsRoots
      ? places(point)
          .sort((a, b) => Math.abs(a[1]) - Math.abs(b[1]))
          .slice(0, 1)
      : places(point);
  const clouds = attractorLines(quantity);
  const branches = result.branches
    .flatMap((branch, i) =>
      branchLines(branch, strandsOf(branch, places, quantity.strands?.[i]), label === "unstable roots"),
    )
    .map((line) => (recedes ? { ...line, stroke: line.receding ?? line.stroke, cased: false } : line));
  const isPlane = name === second?.name;
  const crises = isPlane
    ? view.crises.map((line) => ({ ...line, join: /** @type {const} */ ("straight") }))
    : [];
  return {
    x: { label: symbol(across.name), scale: across },
    y: { label, scale, zeroLine: showsRoots || showsExponent },
    areas: isPlane ? result.regions?.map(regionArea) : [],
    bands: view.bands,
    lines: [...clouds, ...crises, ...branches].sort((a, b) => a.layer - b.layer),
    markers: result.points.flatMap((point, i) => {
      const marker = view.markers[i];
      if (recedes && !marker.prominent) return [];
      const shown = pointPlaces(point).filter(([, y]) => Number.isFinite(y));
      return shown.map((at, strand) => ({
        ...marker,
        at,
        label: strand === 0 ? marker.label : "",
        target: { point },
      }));
    }),
    locate: (target) => {
      if ("attractor" in target)
        return clouds.some(({ points }) => points.includes(target.at)) ? [target.at] : [];
      if ("point" in target) return pointPlaces(target.point);
      return "branch" in target ? places(solutionsOf(target.branch)[target.row]) : [];
    },
  };
}

/**
 * @param {Trajectory} trajectory
 * @param {View["quantities"][number]} quantity
 * @returns {Scene}
 */
function simulationScene(trajectory, { name, label, scale }) {
  const scene = seriesScene(trajectory, [name]);
  return {
    ...scene,
    y: { label, scale },
    locate: (target) => ("instant" in target ? [scene.lines[0].points[target.instant]] : []),
  };
}

/** @param {View["quantities"][number]} quantity */
function mainScene(quantity) {
  return result.trajectory ? simulationScene(result.trajectory, quantity) : diagramScene(quantity);
}
