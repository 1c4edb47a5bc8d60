// Fills the page, and links the plot, the table and the inspector.

function fillHeader() {
  const ranges = result.ranges.map(
    ({ name, low, high }) => `${symbol(name)} from ${formatNumber(low)} to ${formatNumber(high)}`,
  );
  select("#subject").textContent =
    `taufold ${result.command}${ranges.length ? ": " : ""}${ranges.join(", ")}`;
  for (const [id, messages] of Object.entries({ warnings: result.warnings, notes: result.notes })) {
    select(`#${id}`).hidden = messages.length === 0;
    select(`#${id} ul`).replaceChildren(...messages.map((message) => html("li", [message])));
  }
}

function fillModel() {
  const { parameters, source } = result.model;
  const fixed = Object.entries(parameters).filter(
    ([name]) => !result.ranges.some((range) => range.name === name),
  );
  select("#parameters").textContent = fixed.length ? `In this run: ${assignments(fixed)}` : "";
  for (const piece of source.trimEnd().split(/(#.*)/)) {
    const span = html("span", [piece]);
    span.classList.toggle("comment", piece.startsWith("#"));
    select("#source").append(span);
  }
}

/** Leaves out the columns that are empty. */
function fillPoints() {
  /** @type {[string, (point: Point, index: number) => string][]} */
  const columns = [
    ["", (_, i) => view.markers[i].label],
    ["kind", (_, i) => view.markers[i].name],
    ["threshold", (point) => (point.threshold ? "yes" : "")],
    ["branch", (point) => formatNumber(point.branch)],
  ];
  for (const { name } of result.ranges)
    columns.push([symbol(name), (point) => formatNumber(point.parameters[name], 10)]);
  for (const name of leadingStates.slice(0, 4))
    columns.push([symbol(name), (point) => (point.period ? "" : formatNumber(point.state[name], 5))]);
  columns.push(
    ["mode", modesInWords],
    ["ω", (point) => formatNumber(point.omega, 5)],
    ["period", (point) => formatNumber(point.period)],
  );
  if (result.ranges.length === 0) {
    columns.push(["stability", stabilityInWords]);
    select("#points h2").textContent = result.points.some((point) => point.period)
      ? "Equilibria and cycles"
      : "Equilibria";
  }
  const used = columns.filter(([, cell]) => result.points.some(cell));
  const rows = result.points.map((point, i) => tableRow(used.map(([, cell]) => cell(point, i))));
  select("#points table").append(
    html("thead", [
      tableRow(
        used.map(([heading]) => heading),
        "th",
      ),
    ]),
    html("tbody", rows),
  );
  select("#points").hidden = rows.length === 0;
  return rows;
}

/** What is chosen stays in the inspector while the pointer is on nothing else. */
class Focus {
  /** @param {HTMLElement[]} rows */
  constructor(rows) {
    this.rows = rows;
    this.slider = /** @type {HTMLInputElement} */ (select("#position"));
    /** @type {Explorer | undefined} */
    this.explorer = undefined;
    /** @type {Target | undefined} */
    this.chosen = undefined;
    this.slider.addEventListener("input", () => {
      if (this.chosen && "branch" in this.chosen)
        this.choose({ branch: this.chosen.branch, row: this.slider.valueAsNumber });
    });
    rows.forEach((row, i) => {
      const target = { point: result.points[i] };
      row.tabIndex = 0;
      row.addEventListener("pointerenter", () => this.hover(target));
      row.addEventListener("pointerleave", () => this.hover(undefined));
      for (const type of ["click", "focus"]) row.addEventListener(type, () => this.choose(target));
    });
  }

  /** @param {Target} [pointedAt] */
  hover(pointedAt) {
    const target = pointedAt ?? this.chosen;
    inspect(target);
    this.explorer?.highlight(target);
    const along = target && "branch" in target ? target : undefined;
    this.slider.hidden = !along;
    this.slider.max = String((along?.branch.unstable.length ?? 1) - 1);
    this.slider.valueAsNumber = along?.row ?? 0;
  }

  /** @param {Target} [target] */
  choose(target) {
    this.chosen = target;
    const point = target && "point" in target ? target.point : undefined;
    this.rows.forEach((row, i) => row.classList.toggle("selected", result.points[i] === point));
    const row = point && this.rows[result.points.indexOf(point)];
    const list = select("#points .scroll");
    if (row && Math.abs(row.offsetTop - list.scrollTop - list.clientHeight / 2) > list.clientHeight / 2)
      list.scrollTop = row.offsetTop - list.clientHeight / 2;
    if (target) this.explorer?.reveal(target);
    this.hover(target);
    // The arrow keys then walk along the branch.
    if (!this.slider.hidden) this.slider.focus({ preventScroll: true });
  }
}

/** The chooser's entries: the charts of a sweep, quantities, or else the equilibria's spectra. */
function sceneChoices() {
  if (sweep) return sweepChoices(sweep);
  if (result.command === "portrait") return [];
  if (result.ranges.length > 0 || result.trajectory) {
    return view.quantities.map((quantity) => ({ ...quantity, scene: () => mainScene(quantity) }));
  }
  return result.points.map((point, i) => ({
    name: String(point.id),
    label: `${point.multipliers ? "multipliers" : "roots"} of ${view.markers[i].label}`,
    scene: () => (point.multipliers ? multipliersScene(point.multipliers, NaN) : spectrumScene(point)),
  }));
}

/** @param {Focus} focus */
function startExplorer(focus) {
  const choices = sceneChoices();
  if (choices.length === 0) return;
  const chooser = /** @type {HTMLSelectElement} */ (select("#quantity"));
  chooser.append(...choices.map(({ name, label }) => new Option(label, name)));
  const chosenScene = () => {
    const scene = choices[chooser.selectedIndex].scene();
    select("#legend").replaceChildren(...legendItems(scene));
    return scene;
  };
  select("#explorer").hidden = false;
  const explorer = new Explorer(select("#diagram"), chosenScene(), {
    hover: (target) => focus.hover(target),
    choose: (target) => focus.choose(target),
  });
  focus.explorer = explorer;
  chooser.addEventListener("change", () => explorer.show(chosenScene()));
  select("#zoom-in").addEventListener("click", () => explorer.zoom(1.6));
  select("#zoom-out").addEventListener("click", () => explorer.zoom(1 / 1.6));
  select("#reset").addEventListener("click", () => explorer.reset());
  select("#save").addEventListener("click", () => saveView(explorer.plot.element));
  if (result.ranges.length > 0 || result.trajectory) return;
  chooser.addEventListener("change", () => {
    explorer.reset();
    focus.choose({ point: result.points[chooser.selectedIndex] });
  });
  focus.rows.forEach((row, i) =>
    row.addEventListener("click", () => {
      chooser.selectedIndex = i;
      chooser.dispatchEvent(new Event("change"));
    }),
  );
}

function start() {
  fillHeader();
  fillModel();
  const focus = new Focus(fillPoints());
  startExplorer(focus);
  focus.choose(
    result.ranges.length === 0 && result.points.length > 0 ? { point: result.points[0] } : undefined,
  );
}

start();
