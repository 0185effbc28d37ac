export type Matrix = Float64Array[];

export const zeros = (size: number): Matrix => Array.from({ length: size }, () => new Float64Array(size));

const MOST_SWEEPS = 60;

/**
 * Solves `A x = value * B x` for symmetric A and positive definite B, with `xᵀ B x = 1`; smallest value first.
 * Jacobi rotations keep small values accurate beside huge ones, which the QL method of the libraries does not.
 */
export function eigenpairs(a: Matrix, b: Matrix): { value: number; vector: Float64Array }[] {
  const lower = cholesky(b);
  const half = a.map((row) => solveLower(lower, row));
  const reduced = half.map((_, i) =>
    solveLower(
      lower,
      Float64Array.from(half, (row) => row[i]),
    ),
  );
  return diagonalize(reduced)
    .map((vector, i) => ({ value: reduced[i][i], vector: solveUpper(lower, vector) }))
    .sort((x, y) => x.value - y.value);
}

function cholesky(matrix: Matrix): Matrix {
  const lower = zeros(matrix.length);
  for (let i = 0; i < matrix.length; i++) {
    for (let j = 0; j <= i; j++) {
      let rest = matrix[i][j];
      for (let k = 0; k < j; k++) rest -= lower[i][k] * lower[j][k];
      lower[i][j] = i === j ? Math.sqrt(rest) : rest / lower[j][j];
    }
  }
  return lower;
}

function solveLower(lower: Matrix, right: Float64Array): Float64Array {
  const x = right.slice();
  for (let i = 0; i < x.length; i++) {
    for (let k = 0; k < i; k++) x[i] -= lower[i][k] * x[k];
    x[i] /= lower[i][i];
  }
  return x;
}

/** With the transpose of `lower`. */
function solveUpper(lower: Matrix, right: Float64Array): Float64Array {
  const x = right.slice();
  for (let i = x.length - 1; i >= 0; i--) {
    for (let k = i + 1; k < x.length; k++) x[i] -= lower[k][i] * x[k];
    x[i] /= lower[i][i];
  }
  return x;
}

/** Leaves the eigenvalues on the diagonal, and gives the eigenvectors. */
function diagonalize(matrix: Matrix): Matrix {
  const vectors = zeros(matrix.length);
  vectors.forEach((vector, i) => (vector[i] = 1));
  for (let sweep = 0, turned = true; turned && sweep < MOST_SWEEPS; sweep++) {
    turned = false;
    for (let p = 0; p < matrix.length; p++) {
      for (let q = p + 1; q < matrix.length; q++) {
        const negligible = Number.EPSILON * Math.sqrt(Math.abs(matrix[p][p] * matrix[q][q]));
        if (!(Math.abs(matrix[p][q]) > negligible)) continue;
        rotate(matrix, vectors, p, q);
        turned = true;
      }
    }
  }
  return vectors;
}

function rotate(matrix: Matrix, vectors: Matrix, p: number, q: number): void {
  const [pp, qq, pq] = [matrix[p][p], matrix[q][q], matrix[p][q]];
  const cotangent = (qq - pp) / (2 * pq);
  const tan = (cotangent < 0 ? -1 : 1) / (Math.abs(cotangent) + Math.hypot(cotangent, 1));
  const cos = 1 / Math.hypot(tan, 1);
  for (const rows of [matrix, vectors]) {
    for (let k = 0; k < matrix.length; k++) {
      const [x, y] = [rows[p][k], rows[q][k]];
      rows[p][k] = cos * (x - tan * y);
      rows[q][k] = cos * (y + tan * x);
    }
  }
  for (let k = 0; k < matrix.length; k++) {
    matrix[k][p] = matrix[p][k];
    matrix[k][q] = matrix[q][k];
  }
  matrix[p][p] = pp - tan * pq;
  matrix[q][q] = qq + tan * pq;
  matrix[p][q] = matrix[q][p] = 0;
}
