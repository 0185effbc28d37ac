/** A share of each cell's voltage that dies away as exp(-rate × t), with t in nanoseconds. */
export interface Mode {
  readonly rate: number;
  readonly volts: readonly number[];
}

/** A panel's time constants fall into a few clusters, so this many describe a panel of any size. */
const MOST_MODES = 8;
/** In nanoseconds. Anything faster is instant. */
const SHORTEST_LAG = 1e-3;
const NEGLIGIBLE = 1e-10;

function dot(a: readonly number[], b: readonly number[]): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

function addScaled(sum: number[], factor: number, vector: readonly number[]): void {
  for (let i = 0; i < sum.length; i++) sum[i] += factor * vector[i];
}

/** Splits an error into modes of a symmetric matrix of time constants, within its Krylov space (Lanczos). */
export function modesOf(error: readonly number[], lags: (volts: readonly number[]) => number[]): Mode[] {
  const size = Math.sqrt(dot(error, error));
  if (size < NEGLIGIBLE) return [];
  const basis = [error.map((volts) => volts / size)];
  const diagonal: number[] = [];
  const beside: number[] = [];
  for (;;) {
    const next = lags(basis[basis.length - 1]);
    diagonal.push(dot(next, basis[basis.length - 1]));
    for (const vector of basis) addScaled(next, -dot(next, vector), vector);
    const length = Math.sqrt(dot(next, next));
    if (basis.length === MOST_MODES || length <= SHORTEST_LAG + 1e-6 * Math.max(...diagonal)) break;
    beside.push(length);
    basis.push(next.map((value) => value / length));
  }
  return diagonalise(diagonal, beside).flatMap((weights, k) => {
    if (diagonal[k] < SHORTEST_LAG) return [];
    const volts = error.map(() => 0);
    basis.forEach((vector, j) => addScaled(volts, size * weights[0] * weights[j], vector));
    return [{ rate: 1 / diagonal[k], volts }];
  });
}

/** Leaves a tridiagonal matrix's eigenvalues in `diagonal`, and gives its eigenvectors (QR with Wilkinson's shift). */
function diagonalise(diagonal: number[], beside: number[]): number[][] {
  const vectors = diagonal.map((_, k) => diagonal.map((_, j) => Number(j === k)));
  const small = 1e-13 * Math.max(...diagonal.map(Math.abs));
  for (let last = diagonal.length - 1; last > 0;) {
    let first = last;
    while (first > 0 && Math.abs(beside[first - 1]) > small) first--;
    if (first === last) {
      last--;
      continue;
    }
    const [half, corner] = [(diagonal[last - 1] - diagonal[last]) / 2, beside[last - 1] ** 2];
    const shift = diagonal[last] - corner / (half + (half < 0 ? -1 : 1) * Math.sqrt(half * half + corner));
    let kept = diagonal[first] - shift;
    let bulge = beside[first];
    for (let k = first; k < last; k++) {
      const length = Math.sqrt(kept * kept + bulge * bulge);
      const cos = kept / length;
      const sin = bulge / length;
      const turn = sin * (diagonal[k + 1] - diagonal[k]) + 2 * cos * beside[k];
      if (k > first) beside[k - 1] = length;
      diagonal[k] += sin * turn;
      diagonal[k + 1] -= sin * turn;
      kept = beside[k] = cos * turn - beside[k];
      if (k + 1 < last) {
        bulge = sin * beside[k + 1];
        beside[k + 1] *= cos;
      }
      rotate(vectors[k], vectors[k + 1], cos, sin);
    }
  }
  return vectors;
}

function rotate(a: number[], b: number[], cos: number, sin: number): void {
  for (let i = 0; i < a.length; i++) {
    const before = a[i];
    a[i] = cos * before + sin * b[i];
    b[i] = cos * b[i] - sin * before;
  }
}
