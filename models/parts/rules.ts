import { option } from 'pinwave';

/** The options of a part that has none, and refuses any. */
export type NoOptions = Readonly<Record<string, never>>;

export const VOLTS = option.number('volts');
/** Infinity is an open circuit. */
export const OHMS = option.number('ohms', { min: 0, max: Infinity });
export const FARADS = option.number('farads', { above: 0 });
export const BIT = option.oneOf(0, 1);
/** Infinity is without end. */
export const REPEATS = option.whole({ min: 1, max: Infinity });
export const PIN = option.rule('a pin', (value) => value instanceof Object && 'volts$' in value);
