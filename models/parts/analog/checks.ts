import { PinwaveError, type Duration, type Scope } from 'pinwave';

/** Gives a part's setting back, or refuses it by name. */
export function checked(part: Scope, value: number, valid: boolean, needs: string): number {
  if (typeof value === 'number' && valid) return value;
  throw new PinwaveError(`${part.path} needs ${needs}, not ${String(value)}`);
}

export const checkedDuration = (part: Scope, value: Duration, what: string): Duration =>
  checked(part, value, Number.isInteger(value) && value >= 0, `${what} in whole nanoseconds, such as ms(2)`);

export const checkedCount = (part: Scope, value: number, what: string): number =>
  checked(part, value, Number.isInteger(value) && value > 0, `a whole number of ${what} above 0`);
