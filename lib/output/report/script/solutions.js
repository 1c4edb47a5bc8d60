// Reads solutions and their quantities from the result document.

/**
 * One row of a tree of columns.
 * @param {object} columns
 * @param {number} row
 * @returns {object}
 */
function rowOf(columns, row) {
  const nested = Object.entries(columns).filter(
    ([, column]) => typeof column === "object" && column !== null,
  );
  return Object.fromEntries(
    nested.map(([key, column]) => [key, Array.isArray(column) ? column[row] : rowOf(column, row)]),
  );
}

/** @type {Map<Branch, Solution[]>} */
const solutionCache = new Map();

/** @param {Branch} branch */
function solutionsOf(branch) {
  const solutions =
    solutionCache.get(branch) ??
    branch.unstable.map((_, row) => /** @type {Solution} */ ({ ...rowOf(branch, row), mode: branch.mode }));
  solutionCache.set(branch, solutions);
  return solutions;
}

/** @param {Solution} solution */
function modesInWords({ mode, second_mode }) {
  return [mode, second_mode]
    .filter((each) => each !== undefined)
    .map((each) => (Array.isArray(each) ? `(${each.join(", ")})` : String(each)))
    .join(" and ");
}

/** @param {Point} point */
function branchOf(point) {
  return result.branches.find((branch) => branch.id === point.branch);
}

/**
 * The heights at which a solution is drawn: for a cycle, the maximum and the minimum of a state.
 * @param {Solution} solution
 * @param {string} name
 * @returns {number[]}
 */
function heightsOf(solution, name) {
  /** @returns {(Value | undefined)[]} */
  const values = () => {
    if (Object.hasOwn(solution.parameters, name)) return [solution.parameters[name]];
    if (Object.hasOwn(solution.state, name)) {
      return solution.period ? [solution.max?.[name], solution.min?.[name]] : [solution.state[name]];
    }
    if (result.model.aux.includes(name)) {
      const orbit = solution.profile?.aux?.[name]?.map((value) => value ?? NaN);
      return orbit ? [Math.max(...orbit), Math.min(...orbit)] : [solution.aux?.[name]];
    }
    if (name === "roots") return (solution.roots ?? []).slice(0, 8).map(([real]) => real);
    return [name === "period" ? solution.period : solution.unstable];
  };
  return values().map((value) => value ?? NaN);
}

/**
 * The height of a solution in an orbit diagram: a cycle's maximum, or under a forcing its value at a whole period.
 * @param {Solution} solution
 * @param {string} state
 */
function peakOf(solution, state) {
  if (result.model.form !== "forced") return heightsOf(solution, state)[0];
  return solution.winding?.[state] ? NaN : (solution.profile?.state[state]?.[0] ?? NaN);
}

/** @param {Solution} solution */
function stabilityInWords({ unstable, period, essential }) {
  if (typeof unstable !== "number" && (essential ?? 0) >= 1 - 1e-9) return "infinitely many unstable roots";
  if (typeof unstable !== "number") return "stability unknown";
  return unstable === 0
    ? "stable"
    : `${unstable} unstable ${period ? "multiplier" : "root"}${unstable > 1 ? "s" : ""}`;
}

/**
 * @param {number[]} across
 * @param {Value[]} up
 * @returns {Vec[]}
 */
function zip(across, up) {
  return across.map((x, i) => [x, up[i] ?? NaN]);
}

/** @param {Trajectory} trajectory */
function columnsOf(trajectory) {
  return { ...trajectory.state, ...trajectory.aux };
}

/** The states that tables and orbits show, of a model that may have thousands. */
const leadingStates = view.quantities
  .map(({ name }) => name)
  .filter((name) => result.model.states.includes(name))
  .slice(0, 6);
