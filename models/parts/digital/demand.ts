import { PinwaveError } from 'pinwave';

/** Refuses an option in the words "PATH needs WHAT, not GIVEN". */
export function demand(part: { readonly path: string }, holds: boolean, what: string, given: unknown): void {
  if (!holds) throw new PinwaveError(`${part.path} needs ${what}, not ${String(given)}`);
}

export function demandDuration(part: { readonly path: string }, option: string, given: number): number {
  demand(
    part,
    Number.isInteger(given) && given >= 0,
    `a ${option} in whole nanoseconds, such as us(2)`,
    given,
  );
  return given;
}
