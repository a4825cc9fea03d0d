/** Returns the cost at `x`, and fills `gradient`. */
export type Objective = (x: Float64Array, gradient: Float64Array) => number;

const MEMORY = 8;
const FIRST_STEP = 0.01;

function inner(a: Float64Array, b: Float64Array): number {
  let total = 0;
  for (let i = 0; i < a.length; i++) total += a[i] * b[i];
  return total;
}

function add(to: Float64Array, times: number, v: Float64Array): Float64Array {
  for (let i = 0; i < to.length; i++) to[i] += times * v[i];
  return to;
}

/** L-BFGS with backtracking (Nocedal and Wright, Algorithms 7.4 and 3.1), for an `x` of about unit length. */
export function minimise(objective: Objective, start: Float64Array, evaluations: number): Float64Array {
  let x = start;
  let gradient = new Float64Array(x.length);
  let cost = objective(x, gradient);
  const history: { s: Float64Array; y: Float64Array; sy: number }[] = [];
  for (let left = evaluations; left > 0;) {
    const way = gradient.slice();
    const shares = history.map(({ s, y, sy }) => {
      const share = inner(s, way) / sy;
      add(way, -share, y);
      return share;
    });
    const latest = history.at(0);
    const scale = latest ? latest.sy / inner(latest.y, latest.y) : FIRST_STEP / Math.sqrt(inner(way, way));
    add(way, scale - 1, way);
    for (const [k, { s, y, sy }] of [...history.entries()].reverse())
      add(way, shares[k] - inner(y, way) / sy, s);

    const slope = inner(way, gradient);
    if (!(slope > 1e-9)) break;
    const nextGradient = new Float64Array(x.length);
    for (let step = 1; left-- > 0; step /= 3) {
      const next = add(x.slice(), -step, way);
      const nextCost = objective(next, nextGradient);
      if (!(nextCost <= cost - 1e-4 * step * slope)) continue;
      const [s, y] = [add(next.slice(), -1, x), add(nextGradient.slice(), -1, gradient)];
      if (inner(s, y) > 0) history.unshift({ s, y, sy: inner(s, y) });
      history.splice(MEMORY);
      [x, gradient, cost] = [next, nextGradient, nextCost];
      break;
    }
  }
  return x;
}
