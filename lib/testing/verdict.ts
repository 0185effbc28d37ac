import { PinwaveError } from '../kernel/errors';

export interface Tolerance {
  /** Either way, in the unit of what is expected. */
  readonly tolerance?: number;
}

export interface Verdict {
  readonly pass: boolean;
  message(): string;
}

/** The text is shown only on failure, so that of a pass is for `.not`. */
export const verdict = (pass: boolean, subject: string, claim: string, found: () => string): Verdict => ({
  pass,
  message: () => `Expected ${subject} ${pass ? 'not ' : ''}to ${claim}\n  ${found()}`,
});

/** To be thrown: as a mere failure, `.not` would turn it into a pass. */
export function misuse(wanted: string, received: unknown): PinwaveError {
  if (received instanceof Promise) return new PinwaveError(`Expected ${wanted}, but got a promise: await it`);
  const found = typeof received === 'object' && received !== null ? 'another object' : String(received);
  return new PinwaveError(`Expected ${wanted}, but got ${found}`);
}

/** NaN fails every comparison, so under `.not` a misspelt constant would pass. */
export function checkNumbers(expected: number, tolerance = 0): void {
  if (!Number.isFinite(expected)) throw misuse('a number to compare with', expected);
  if (!(Number.isFinite(tolerance) && tolerance >= 0)) throw misuse('a tolerance of 0 or more', tolerance);
}

export const figure = (value: number, digits = 4): number => Number(value.toPrecision(digits));
