import { eigenpairs } from 'pinwave';
import { addScaled, divided, dot, zeros } from './vectors';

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

/**
 * Splits an error into modes of a matrix of time constants, within its Krylov space (Lanczos). The matrix is
 * symmetric once each cell is weighted by the count of those that it stands for.
 */
export function modesOf(
  error: readonly number[],
  counts: readonly number[],
  lags: (volts: readonly number[]) => number[],
): Mode[] {
  const size = Math.sqrt(dot(error, error, counts));
  if (size < NEGLIGIBLE) return [];
  const basis = [divided(error, size)];
  const diagonal: number[] = [];
  const beside: number[] = [];
  for (;;) {
    const next = lags(basis[basis.length - 1]);
    diagonal.push(dot(next, basis[basis.length - 1], counts));
    for (const vector of basis) addScaled(next, -dot(next, vector, counts), vector);
    const length = Math.sqrt(dot(next, next, counts));
    if (basis.length === MOST_MODES || length <= SHORTEST_LAG + 1e-6 * Math.max(...diagonal)) break;
    beside.push(length);
    basis.push(divided(next, length));
  }
  const tridiagonal = diagonal.map((own, k) => {
    const row = zeros(diagonal.length);
    row[k] = own;
    if (k > 0) row[k - 1] = beside[k - 1];
    if (k < beside.length) row[k + 1] = beside[k];
    return row;
  });
  const modes: Mode[] = [];
  for (const { value: lag, vector: weights } of eigenpairs(tridiagonal)) {
    if (lag < SHORTEST_LAG) continue;
    const volts = zeros(error.length);
    for (let j = 0; j < basis.length; j++) addScaled(volts, size * weights[0] * weights[j], basis[j]);
    modes.push({ rate: 1 / lag, volts });
  }
  return modes;
}
