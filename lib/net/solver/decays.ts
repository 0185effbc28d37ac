/** `size * exp(-rate * t)`, with t in nanoseconds. */
export interface Decay {
  readonly size: number;
  readonly rate: number;
}

const RESOLUTION_NS = 1e-3;

/**
 * Every time up to `limit` at which a sum of decays, the slowest first, changes sign. Divided by its slowest
 * decay, the sum has a derivative with one term fewer, and at most one zero between two of that (Rolle).
 */
export function zerosOf(decays: readonly Decay[], limit: number): number[] {
  if (!(decays.some(({ size }) => size > 0) && decays.some(({ size }) => size < 0))) return [];
  const largest = Math.max(...decays.map(({ size }) => Math.abs(size)));
  const divided = decays.map(({ size, rate }) => ({ size: size / largest, rate: rate - decays[0].rate }));
  const derivative = divided
    .map(({ size, rate }) => ({ size: size * rate, rate }))
    .filter(({ size }) => size);
  const positiveAt = (time: number) => {
    let sum = 0;
    for (const { size, rate } of divided) sum += size * Math.exp(-rate * time);
    return sum > 0;
  };

  const zeros: number[] = [];
  let from = 0;
  for (const to of [...zerosOf(derivative, limit), limit]) {
    if (positiveAt(from) !== positiveAt(to)) zeros.push(bisect(from, to, positiveAt));
    from = to;
  }
  return zeros;
}

function bisect(early: number, late: number, test: (time: number) => boolean): number {
  const before = test(early);
  while (late - early > Math.max(RESOLUTION_NS, late * Number.EPSILON)) {
    const middle = (early + late) / 2;
    if (test(middle) === before) early = middle;
    else late = middle;
  }
  return early;
}
