import type { Level, Output } from 'pinwave';

/** Half-way between the rails, so that the inputs behind it do not know either. */
const UNKNOWN: Output = { volts: 2.5, ohms: 50 };

export const outputOf = (level: Level | 'z'): Output => (level === 'x' ? UNKNOWN : level);

export const not = (level: Level): Level => (level === 'x' ? 'x' : level === 1 ? 0 : 1);
