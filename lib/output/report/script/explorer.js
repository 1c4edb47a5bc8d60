// The main plot: zooming, panning and pointing.

/**
 * By the even-odd rule.
 * @param {Vec[][]} rings
 * @param {Vec} p
 */
function encloses(rings, [x, y]) {
  const crossed = rings.flatMap((ring) =>
    ring.slice(1).filter(([bx, by], i) => {
      const [ax, ay] = ring[i];
      return ay < y !== by < y && x < ax + ((y - ay) / (by - ay)) * (bx - ax);
    }),
  );
  return crossed.length % 2 === 1;
}

class Explorer {
  /**
   * @param {HTMLElement} container
   * @param {Scene} scene
   * @param {{hover: (target?: Target) => void, choose: (target?: Target) => void}} listener
   */
  constructor(container, scene, listener) {
    this.container = container;
    this.plot = this.makePlot(scene);
    /** @type {Target | undefined} */
    this.highlighted = undefined;
    this.listen(listener);
    this.draw();
  }

  /** @param {Scene} scene */
  makePlot(scene) {
    const width = this.container.clientWidth;
    const plot = new Plot(scene, width, Math.round(Math.min(Math.max(0.58 * width, 300), 520)));
    this.container.replaceChildren(plot.element);
    return plot;
  }

  /**
   * Keeps the horizontal zoom, and the vertical one too if the scene is the same.
   * @param {Scene} scene
   */
  show(scene) {
    const old = this.plot;
    this.plot = this.makePlot(scene);
    this.plot.scales = [old.scales[0], (scene === old.scene ? old : this.plot).scales[1]];
    this.draw();
  }

  draw() {
    this.plot.draw();
    this.highlight(this.highlighted);
  }

  reset() {
    this.plot.scales = this.plot.home;
    this.draw();
  }

  /**
   * @param {number} factor Above 1 to zoom in.
   * @param {Vec} about The pixel that stays where it is.
   */
  zoom(factor, about = [this.plot.size[0] / 2, this.plot.size[1] / 2]) {
    const fixed = [about[0] / this.plot.size[0], 1 - about[1] / this.plot.size[1]];
    this.plot.scales = this.plot.scales.map((scale, i) =>
      partOf(scale, fixed[i] * (1 - 1 / factor), fixed[i] + (1 - fixed[i]) / factor),
    );
    this.draw();
  }

  /** @param {Vec} pixels */
  pan([dx, dy]) {
    const shifts = [-dx / this.plot.size[0], dy / this.plot.size[1]];
    this.plot.scales = this.plot.scales.map((scale, i) => partOf(scale, shifts[i], 1 + shifts[i]));
    this.draw();
  }

  /** @param {Target} target */
  locate(target) {
    return (this.plot.scene.locate?.(target) ?? [])
      .map((data) => this.plot.place(data))
      .filter((at) => at.every(Number.isFinite));
  }

  /**
   * Brings the target to the middle if it is out of view.
   * @param {Target} target
   */
  reveal(target) {
    const [at] = this.locate(target);
    if (at && !this.plot.contains(at))
      this.pan([this.plot.size[0] / 2 - at[0], this.plot.size[1] / 2 - at[1]]);
  }

  /** @param {Target} [target] */
  highlight(target) {
    this.highlighted = target;
    const rings = (target ? this.locate(target) : []).map(([cx, cy]) =>
      svg("circle", { cx, cy, r: 8, fill: "#f0c419", "fill-opacity": 0.55, stroke: "#8a6d00" }),
    );
    const outlines = this.plot.outlines.filter((_, i) => this.plot.scene.areas?.[i].target === target);
    const veils = outlines.map((outline) =>
      svg("path", {
        d: outlinePath(outline),
        "fill-opacity": 0.03,
        stroke: "#f0c419",
        "stroke-width": 6,
        "stroke-opacity": 0.5,
        "fill-rule": "evenodd",
      }),
    );
    this.plot.overlay.replaceChildren(...veils, ...rings);
  }

  /**
   * A special point if one is near, else the nearest line, else the region or the cell.
   * @param {Vec} at
   */
  pick(at) {
    const { plot } = this;
    if (!plot.contains(at)) return undefined;
    /** @type {Target | undefined} */
    let nearest;
    let least = 8;
    for (const marker of plot.scene.markers ?? []) {
      const place = plot.place(marker.at);
      const { distance } = approach(at, place, place);
      if (distance < least) [nearest, least] = [marker.target, distance];
    }
    if (nearest) return nearest;
    least = plot.scene.areas?.length ? 7 : 24;
    plot.scene.lines.forEach((line, n) => {
      if (!line.target && plot.scene.areas?.length) return;
      plot.traces[n].forEach((end, i, trace) => {
        const from = line.join === "dots" || i === 0 ? end : trace[i - 1];
        const { distance, along } = approach(at, from.at, end.at);
        // Of lines that coincide, the one on top wins.
        if (distance < least + 1e-6)
          [nearest, least] = [
            line.target?.(Math.round(from.vertex + along * (end.vertex - from.vertex))),
            distance,
          ];
      });
    });
    const [[left, top], [right, bottom]] = plot.homeCorners();
    return (
      nearest ??
      plot.scene.areas?.find((_, i) => encloses(plot.outlines[i], at))?.target ??
      plot.scene.targetAt?.([(at[0] - left) / (right - left), (at[1] - bottom) / (top - bottom)])
    );
  }

  /**
   * @param {MouseEvent} event
   * @returns {Vec}
   */
  pixelOf(event) {
    const box = this.container.getBoundingClientRect();
    return [event.clientX - box.left - this.plot.left, event.clientY - box.top - this.plot.top];
  }

  /** @param {ConstructorParameters<typeof Explorer>[2]} listener */
  listen({ hover, choose }) {
    const { container } = this;
    /** @type {{last: Vec, moved: boolean} | undefined} */
    let drag;
    container.addEventListener("pointerdown", (event) => {
      if (event.button !== 0) return;
      drag = { last: this.pixelOf(event), moved: false };
      container.setPointerCapture(event.pointerId);
    });
    container.addEventListener("pointermove", (event) => {
      const at = this.pixelOf(event);
      if (!drag) return hover(this.pick(at));
      /** @type {Vec} */
      const step = [at[0] - drag.last[0], at[1] - drag.last[1]];
      if (!drag.moved && Math.hypot(...step) < 4) return undefined;
      drag = { last: at, moved: true };
      return this.pan(step);
    });
    container.addEventListener("pointerup", (event) => {
      if (drag && !drag.moved) choose(this.pick(this.pixelOf(event)));
      drag = undefined;
    });
    container.addEventListener("pointercancel", () => (drag = undefined));
    container.addEventListener("pointerleave", () => hover(undefined));
    container.addEventListener("dblclick", () => this.reset());
    container.addEventListener(
      "wheel",
      (event) => {
        const at = this.pixelOf(event);
        if (!this.plot.contains(at)) return;
        event.preventDefault();
        this.zoom(
          Math.exp(-event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 0.002 : 0.06)),
          at,
        );
      },
      { passive: false },
    );
    window.addEventListener("resize", () => this.show(this.plot.scene));
  }
}
