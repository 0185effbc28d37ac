// The glass spends its time on a number for each cell. `map` would box each of them, so these lists are filled by loops.

/** Cut from a list with a fraction in it, so that V8 keeps every copy as unboxed doubles. */
const BLANK = [0.5];
while (BLANK.length <= 512) BLANK.push(0);

export function zeros(length: number): number[] {
  const vector = BLANK.slice(1, length + 1);
  while (vector.length < length) vector.push(0);
  return vector;
}

export function dot(a: readonly number[], b: readonly number[], weights: readonly number[]): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += weights[i] * a[i] * b[i];
  return sum;
}

export function addScaled(sum: number[], factor: number, vector: readonly number[]): void {
  for (let i = 0; i < sum.length; i++) sum[i] += factor * vector[i];
}

export function divided(vector: readonly number[], divisor: number): number[] {
  const result = zeros(vector.length);
  for (let i = 0; i < result.length; i++) result[i] = vector[i] / divisor;
  return result;
}
