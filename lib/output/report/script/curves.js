// Smooth curves through points, by the rule of `smooth` in figures/geometry.cpp. They are kept as cubic arcs,
// and cut into segments anew at each zoom.

/** A turn of more than 50 degrees is a corner. */
const cornerCosine = 0.64;

/**
 * How far a point is from a segment, and where along it the nearest place is, from 0 to 1.
 * @param {Vec} p
 * @param {Vec} a
 * @param {Vec} b
 */
function approach([x, y], [ax, ay], [bx, by]) {
  const [dx, dy] = [bx - ax, by - ay];
  const along = Math.min(1, Math.max(0, ((x - ax) * dx + (y - ay) * dy) / (dx * dx + dy * dy) || 0));
  return { distance: Math.hypot(x - ax - along * dx, y - ay - along * dy), along };
}

/**
 * @param {Vec} a
 * @param {Vec} b
 * @param {number} t
 * @returns {Vec}
 */
function between(a, b, t) {
  return [a[0] + t * (b[0] - a[0]), a[1] + t * (b[1] - a[1])];
}

/**
 * The slope at one end of a chord: that of the parabola through it and the neighbour at that end, or failing
 * that the one at the other end. Steffen's limits keep each coordinate monotone.
 * @param {Chord} chord
 * @param {Chord} [near]
 * @param {Chord} [far]
 */
function slopeAt(chord, near, far) {
  const other = near ?? far;
  if (!other) return chord.direction;
  const weight = ((near ? 1 : -1) * chord.length) / (chord.length + other.length);
  return chord.direction.map((own, axis) => {
    const neighbour = other.direction[axis];
    const slope = own + weight * (neighbour - own);
    if (slope * own <= 0 || (near && own * neighbour <= 0)) return 0;
    const bound = Math.min(Math.abs(own), near ? Math.abs(neighbour) : Infinity);
    return Math.sign(own) * Math.min(Math.abs(slope), 2 * bound);
  });
}

/**
 * An arc from each point to the next. It stays within the box that the two span.
 * @param {Vec[]} points
 * @returns {Arc[]}
 */
function smoothArcs(points) {
  const chords = points.slice(1).map(([x, y], i) => {
    const [dx, dy] = [x - points[i][0], y - points[i][1]];
    const length = Math.hypot(dx, dy);
    return { length, direction: [dx / length || 0, dy / length || 0] };
  });
  /** @type {(i: number, side: number) => Chord | undefined} */
  const continuing = (i, side) => {
    let next = i + side;
    while (chords[i].length > 0 && chords[next]?.length === 0) next += side;
    const other = chords[next];
    const [dx, dy] = chords[i].direction;
    return other && dx * other.direction[0] + dy * other.direction[1] > cornerCosine ? other : undefined;
  };
  return chords.map((chord, i) => {
    const [before, after] = [continuing(i, -1), continuing(i, 1)];
    /** @type {(from: Vec, slope: number[], reach: number) => Vec} */
    const handle = ([x, y], [dx, dy], reach) => [x + reach * dx, y + reach * dy];
    return [
      points[i],
      handle(points[i], slopeAt(chord, before, after), chord.length / 3),
      handle(points[i + 1], slopeAt(chord, after, before), -chord.length / 3),
      points[i + 1],
    ];
  });
}

/**
 * The part of an arc between two values of its parameter, by de Casteljau's method.
 * @param {Arc} arc
 * @param {number} from
 * @param {number} to
 * @returns {Arc}
 */
function partOfArc(arc, from, to) {
  /** @type {(...ts: number[]) => Vec} */
  const blossom = (...ts) =>
    ts.reduce((points, t) => points.slice(1).map((p, i) => between(points[i], p, t)), arc)[0];
  return [blossom(from, from, from), blossom(from, from, to), blossom(from, to, to), blossom(to, to, to)];
}

/**
 * Visits the ends of segments that follow the arc to a tenth of a pixel, wherever it is in view.
 * @param {Arc} arc In pixels.
 * @param {Vec} size Of the view, which begins at the origin.
 * @param {(point: Vec, t: number) => void} visit
 */
function flatten(arc, size, visit, from = 0, to = 1) {
  const hidden = size.some(
    (edge, axis) => arc.every((p) => p[axis] < -4) || arc.every((p) => p[axis] > edge + 4),
  );
  const bent = !hidden && [arc[1], arc[2]].some((p) => approach(p, arc[0], arc[3]).distance > 0.1);
  if (!bent || to - from < 1e-12) return visit(arc[3], to);
  flatten(partOfArc(arc, 0, 0.5), size, visit, from, (from + to) / 2);
  return flatten(partOfArc(arc, 0.5, 1), size, visit, (from + to) / 2, to);
}

/**
 * The edges of a polygon. One that runs along the chord of an arc is bent like it, so that a region's shade ends
 * at its curves.
 * @param {Vec[]} ring
 * @param {Arc[]} arcs
 * @returns {Arc[]}
 */
function bentEdges(ring, arcs) {
  const slack = 1e-3;
  return ring.slice(1).map((b, i) => {
    const a = ring[i];
    const arc = arcs.find(
      (other) =>
        (a[0] - other[0][0]) * (a[0] - other[3][0]) <=
          slack * (slack + Math.abs(other[3][0] - other[0][0])) &&
        [a, b].every((p) => approach(p, other[0], other[3]).distance < slack),
    );
    if (!arc) return [a, a, b, b];
    return partOfArc(arc, approach(a, arc[0], arc[3]).along, approach(b, arc[0], arc[3]).along);
  });
}

/** The lines and areas of a scene as they are at one zoom. Their shape is decided once, in the home view. */
class Tracer {
  /**
   * @param {Scene} scene
   * @param {(data: Vec) => Vec} placeAtHome
   */
  constructor({ lines, areas = [] }, placeAtHome) {
    /** @type {Map<Vec[], Arc[]>} */
    this.arcs = new Map();
    for (const { points, join } of lines)
      if (!join && !this.arcs.has(points)) this.arcs.set(points, smoothArcs(points.map(placeAtHome)));
    const curves = areas.length ? [...this.arcs.values()].flat() : [];
    for (const ring of areas.flatMap(({ rings }) => rings))
      this.arcs.set(ring, bentEdges(ring.map(placeAtHome), curves));
  }

  /**
   * The pixels of a line or a ring, each with its place among the given points.
   * @param {{points: Vec[], span?: number[]}} line
   * @param {Plot} plot
   * @returns {Trace}
   */
  trace({ points, span: [first, last] = [0, points.length - 1] }, plot) {
    const arcs = this.arcs.get(points);
    if (!arcs)
      return points.slice(first, last + 1).map((data, i) => ({ at: plot.place(data), vertex: first + i }));
    /** @type {Trace} */
    const trace = [];
    const fromHome = plot.homeToView();
    for (let i = first; i < last; ++i) {
      const arc = arcs[i].map(fromHome);
      if (i === first) trace.push({ at: arc[0], vertex: i });
      flatten(arc, plot.size, (at, t) => trace.push({ at, vertex: i + t }));
    }
    return trace;
  }
}
