import { declareDiagnostic, exceeds, voltageOf, type Module, type Pin } from 'pinwave';
import { describePlace } from './reader/messages';
import type { Element } from './reader/netlist';

const SPIKE_VOLTS = 1000;

const INDUCTOR_SPIKE = declareDiagnostic({
  code: 'inductor-spike',
  source: 'Parts',
  cause:
    'An inductor in a SPICE netlist has more than 1000 V across it, as when a transistor cuts off its current',
  effect: 'The run continues. As in SPICE, transistors never break down',
});

/** A model's capacitance or output resistance is a path of sorts, so the solver has nothing to report. */
export function watchSpikes(module: Module, { name, place }: Element, [a, b]: readonly Pin[]): void {
  const message = `${describePlace(place)}: ${name} has over ${SPIKE_VOLTS} V across it. If its current has no path, it needs a flyback diode or a snubber`;
  for (const volts of [voltageOf(a, b), voltageOf(b, a)]) {
    module.on(exceeds(module, volts, SPIKE_VOLTS).rise$, () => module.report(INDUCTOR_SPIKE, message));
  }
}
