import type { Scope } from '../kernel/scope';
import type { Pin } from '../net/pin';
import { Capacitance, Inductance, Junction, Resistance } from '../net/solver/elements';
import { formatValue } from '../part/format-value';
import type { PartSymbol } from './netlist';

/** A part that amounts to one circuit element. */
export interface TwoTerminal {
  readonly symbol: PartSymbol;
  /** In the element's order, so that an anode comes first. */
  readonly pins: readonly Pin[];
  value(): string;
}

const MOST_CONTACT_OHMS = 1;

function resistive(module: Scope, element: Resistance): Omit<TwoTerminal, 'pins'> {
  const isOpen = () => element.ohms === Infinity;
  const isClosed = () => !('ohms' in module) && element.ohms <= MOST_CONTACT_OHMS;
  return {
    symbol: !('ohms' in module) && (isOpen() || isClosed()) ? 'switch' : 'resistor',
    value: () => (isOpen() ? 'open' : isClosed() ? 'closed' : formatValue(element.ohms, 'Ω')),
  };
}

/** Judged by its two pins and the elements between them, so that a user's resistor is drawn as the library's is. */
export function twoTerminalOf(module: Scope, pins: readonly Pin[]): TwoTerminal | undefined {
  if (pins.length !== 2) return undefined;
  const poles = ['anode', 'cathode'].flatMap((name) => pins.filter((pin) => pin.name === name));
  if (poles.length === 2) return { symbol: 'diode', pins: poles, value: () => '' };
  const elements = [...new Set(pins.flatMap(({ elements }) => elements))].filter(
    ({ owner, a, b }) => owner === module && (pins.includes(a) || pins.includes(b)),
  );
  // A coil has its winding's resistance in series.
  const coil = elements.find((element) => element instanceof Inductance);
  if (coil && elements.every((each) => each === coil || each.b === coil.a)) {
    return { symbol: 'inductor', pins, value: () => formatValue(coil.henries, 'H') };
  }
  const [element] = elements;
  if (elements.length !== 1 || !pins.every((pin) => pin === element.a || pin === element.b)) return undefined;
  if (element instanceof Resistance) return { pins, ...resistive(module, element) };
  if (element instanceof Junction) return { symbol: 'diode', pins: [element.a, element.b], value: () => '' };
  if (!(element instanceof Capacitance)) return undefined;
  return { symbol: 'capacitor', pins, value: () => formatValue(element.farads, 'F') };
}
