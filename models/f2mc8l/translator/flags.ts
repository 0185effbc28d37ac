import { BYTE, type Width } from '../cpu/alu';
import { C, H, N, V, Z } from '../cpu/registers';

/**
 * Translated code keeps each flag in a variable of its own, in the form that is cheapest to work out. V8 can then drop
 * the work for a flag that is overwritten before anything looks at it, which it cannot do for a bit of PS.
 */
const FLAGS = [
  { bit: C, variable: 'carry', unpack: `ps & ${C}`, pack: 'carry' },
  { bit: V, variable: 'overflow', unpack: 'ps << 6', pack: `overflow >> 6 & ${V}` },
  { bit: Z, variable: 'nonzero', unpack: `~ps & ${Z}`, pack: `nonzero - 1 >> 31 & ${Z}` },
  { bit: N, variable: 'sign', unpack: 'ps << 4', pack: `sign >> 4 & ${N}` },
  { bit: H, variable: 'halfCarry', unpack: 'ps >> 3', pack: `halfCarry << 3 & ${H}` },
];

export type Flag = (typeof FLAGS)[number];

export const flagsAmong = (variables: ReadonlySet<string>): Flag[] =>
  FLAGS.filter(({ variable }) => variables.has(variable));

/** Assignments that take the flags from `ps`. */
export const unpackFlags = (flags: readonly Flag[] = FLAGS): string[] =>
  flags.map(({ variable, unpack }) => `${variable} = ${unpack}`);

/** The value of PS, with the flags put back. */
export function packFlags(flags: readonly Flag[] = FLAGS): string {
  const mask = flags.reduce((bits, { bit }) => bits | bit, 0);
  return [`ps & ${~mask}`, ...flags.map(({ pack }) => pack)].join(' | ');
}

/** `sign` and `overflow` count by their bit 7, whatever the width of the operation. */
export const highByte = (value: string, width: Width): string => (width === BYTE ? value : `(${value}) >> 8`);

export const setSignAndZero = (value: string, width: Width): string =>
  `sign = ${highByte(value, width)}; nonzero = ${value};`;
