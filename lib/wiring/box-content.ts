import type { Scope } from '../kernel/scope';
import { withUnit } from '../part/format-value';
import { viewOf } from '../part/view';
import { LONGEST_BOX_VALUE, type InnerSymbol } from './netlist';

/** What a box shows besides its names. */
export interface BoxContent {
  readonly innerSymbol?: InnerSymbol;
  readonly value?: () => string;
}

const DIGITS = 5;

/** The base, the gate or the wiper comes first. */
const FAMILIES = [
  { shape: 'bipolar', pins: ['base', 'collector', 'emitter'] },
  { shape: 'mosfet', pins: ['gate', 'drain', 'source'] },
  { shape: 'potentiometer', pins: ['wiper', 'a', 'b'] },
] as const;

/** A transistor's pins do not tell its polarity, but the name of its class or of a base class may. */
const POLARITIES = [
  { family: 'bipolar', className: /npn/i, shape: 'npn', kind: 'NPN' },
  { family: 'bipolar', className: /pnp/i, shape: 'pnp', kind: 'PNP' },
  { family: 'mosfet', className: /^_?n(mos|fet|channel)/i, shape: 'nmos', kind: 'N-channel' },
  { family: 'mosfet', className: /^_?p(mos|fet|channel)/i, shape: 'pmos', kind: 'P-channel' },
] as const;

function classNamesOf(instance: object): string[] {
  const prototype = Object.getPrototypeOf(instance) as object | null;
  return prototype ? [prototype.constructor.name, ...classNamesOf(prototype)] : [];
}

/** Its first setting with a unit, or else its first reading. Those of a compact row are states, but for a kind: `NAND`. */
function mainValueOf(module: Scope): string {
  const { controls = [], readings: [reading = ''] = [], compact } = viewOf(module) ?? {};
  const [setting] = controls.flatMap((control) => {
    if (control.kind !== 'number' || !control.unit || !Number.isFinite(control.value)) return [];
    return withUnit(control.value, control.unit, DIGITS);
  });
  const value = setting ?? (!compact || /^[A-Z]+$/.test(reading) ? reading : '');
  return value.length <= LONGEST_BOX_VALUE ? value : '';
}

/** Judged by its pins' names and its view, so that a user's part is drawn as the library's is. */
export function boxContentOf(module: Scope, pinNames: readonly string[]): BoxContent {
  const family = FAMILIES.find(({ pins }) => pinNames.toSorted().join() === pins.toSorted().join());
  const polarity = POLARITIES.find(
    (each) => each.family === family?.shape && classNamesOf(module).some((name) => each.className.test(name)),
  );
  const value = () => polarity?.kind ?? mainValueOf(module);
  return {
    innerSymbol: family && { shape: polarity?.shape ?? family.shape, pins: family.pins },
    value: value() ? value : undefined,
  };
}
