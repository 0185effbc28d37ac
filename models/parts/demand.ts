import { PinwaveError, type Duration, type Scope } from 'pinwave';

/** Refuses a setting in the words "PATH needs WHAT, not GIVEN". */
export function demand(part: Scope, holds: boolean, what: string, given: unknown): void {
  if (!holds) throw new PinwaveError(`${part.path} needs ${what}, not ${String(given)}`);
}

/** Also refuses what is not a finite number, such as text that would pass a comparison. */
export function demandNumber(part: Scope, holds: boolean, what: string, given: number): number {
  demand(part, holds && Number.isFinite(given), what, given);
  return given;
}

export function demandDuration(part: Scope, what: string, given: Duration): Duration {
  const holds = Number.isInteger(given) && given >= 0;
  return demandNumber(part, holds, `${what} in whole nanoseconds, such as ms(2)`, given);
}
