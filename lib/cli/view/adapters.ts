import type { Pin, Simulation } from 'pinwave';
import { MB89950 } from 'pinwave/mb89950';
import { Capacitor, LcdGlass } from 'pinwave/parts';
import { PORT_PINS } from '../../../models/mb89950/pinout';
import { traceChannels } from '../../trace/channels';
import type { Adapters } from '../../workbench/session/adapters';
import { idOf } from '../../workbench/session/channels';
import { chipsOf } from '../board';
import { viewOf } from './part-views';
import { targetOf } from './target';

const meets = (pin: Pin, kind: typeof LcdGlass | typeof Capacitor) =>
  pin.net.pins.some(({ owner }) => owner instanceof kind);

function channelsFor(pin: Pin): string[] {
  const volts = pin.owner.pathOf(pin.options.analogName ?? `${pin.name}_volts`);
  return meets(pin, Capacitor) ? [pin.path, volts] : [pin.path];
}

/** The port pins that are wired, then those that may be outputs. A glass's pins would cost an event for each slot. */
function chipTraces({ pins }: MB89950): string[] {
  const wired = PORT_PINS.flat().filter((name) => pins[name].connected && !meets(pins[name], LcdGlass));
  const spare = wired.length === 0 ? PORT_PINS[4] : wired.length < 4 ? (['P40', 'P41'] as const) : [];
  return [...wired, ...spare].flatMap((name) => channelsFor(pins[name]));
}

function firstTraces(sim: Simulation): string[] {
  const chips = chipsOf(sim);
  if (chips.length > 0) return chips.flatMap(chipTraces);
  const cheap = ({ owner }: { owner: unknown }) => !(owner instanceof LcdGlass);
  return traceChannels(sim).filter(cheap).map(idOf);
}

export const adapters: Adapters = {
  targetOf: (scope) => (scope instanceof MB89950 ? targetOf(scope) : undefined),
  viewOf,
  firstTraces,
};
