import { declareDiagnostic } from '../kernel/diagnostic-kinds';
import { PinwaveError } from '../kernel/errors';
import { RANK } from '../kernel/kernel';
import { option } from '../kernel/option-rules';
import { checkValue } from '../kernel/options';
import { formatTime, type Time } from '../kernel/time';
import { Timer } from '../kernel/timer';
import { checkPin } from '../net/check-pin';
import { sameSource, type Drive } from '../net/drive';
import type { Net } from '../net/net';
import type { Pin } from '../net/pin';
import { Simulation } from '../net/simulation';
import { AnalogNet } from '../net/solver/analog-net';
import { Capacitance, Element, Inductance, Resistance } from '../net/solver/elements';
import { pinsAt } from '../net/solver/island';
import { Source, Switch } from '../net/solver/sources';
import { Deck, type Run } from './deck';
import { History } from './history';

/** A board's circuit that is being recorded for SPICE. */
export interface SpiceRecording {
  /** Ends the recording, and gives the text of the deck. */
  stop(): string;
  /** Once it has stopped: the deck's name for a pin's net, or undefined if no element touches that. */
  nodeOf(pin: Pin): string | undefined;
}

const DECK_CUT_SHORT = declareDiagnostic({
  code: 'deck-cut-short',
  source: 'Nets',
  cause: 'While a SPICE deck is being recorded, the circuit is rewired or its drives change 200,000 times',
  effect: 'The deck ends at that time, and the run continues',
});

const MOST_CHANGES = 200_000;
const SIMULATION = option.rule('the simulation', (value) => value instanceof Simulation);

class Recorder implements SpiceRecording {
  readonly #origin: Time;
  readonly #opening: Timer;
  /** Undefined until the first instant has settled, in which the board may still be built, and once it has ended. */
  #run: Run | undefined;
  #changes = 0;
  #deck: Deck | undefined;

  constructor(private readonly sim: Simulation) {
    this.#origin = sim.now();
    this.#opening = new Timer(sim, () => this.#open(), RANK.check).after(0);
    const earlier = sim.circuit.onChange;
    sim.circuit.onChange = (changed) => {
      earlier?.(changed);
      this.#note(changed);
    };
  }

  stop(): string {
    return (this.#deck ??= this.#close()).text;
  }

  nodeOf(pin: Pin): string | undefined {
    if (!this.#deck) throw new PinwaveError('A SPICE deck names its nodes when it stops: call stop() first');
    return this.#deck.nodeOf(checkPin(this.sim, pin));
  }

  #open(): Run {
    const elements = [...this.sim.circuit.elements];
    const nets = [...new Set(elements.flatMap(pinsAt).map(({ net }) => net))];
    const run: Run = {
      elements,
      nets: new Map(
        nets.map((net) => [
          net,
          {
            pins: [...net.pins],
            volts: net.pins[0].volts,
            drives: new History<Drive | undefined>(sameSource),
          },
        ]),
      ),
      states: new Map(elements.map((element) => [element, stateOf(element)])),
      resistances: new Map(),
      settings: new Map(),
    };
    this.#run = run;
    for (const each of [...nets, ...elements]) this.#note(each);
    return run;
  }

  #note(changed: Net | Element): void {
    const run = this.#run;
    if (!run) return;
    if (this.sim.circuit.elements.length > run.elements.length) return this.#cutShort('an element is added');
    const moved =
      changed instanceof Element
        ? pinsAt(changed).find(({ net }) => !run.nets.has(net))
        : run.nets.get(changed)?.pins.find(({ net }) => net !== changed);
    if (moved) return this.#cutShort(`${moved.path} is wired anew`);

    const time = this.sim.now() - this.#origin;
    if (changed instanceof AnalogNet) run.nets.get(changed)?.drives.note(time, changed.drive);
    else if (changed instanceof Resistance) historyIn(run.resistances, changed).note(time, changed.ohms);
    else if (changed instanceof Source) {
      historyIn(run.settings, changed).note(time, {
        value: changed.value,
        age: this.sim.now() - changed.since,
      });
    }
    if (time > 0 && ++this.#changes >= MOST_CHANGES) this.#cutShort(`it has ${MOST_CHANGES} changes`);
  }

  #cutShort(cause: string): void {
    const message = `The SPICE deck ends at ${formatTime(this.sim.now())}, where ${cause}`;
    this.#deck = this.#close(message);
    this.sim.report(DECK_CUT_SHORT, message);
  }

  #close(cutShort?: string): Deck {
    this.#opening.cancel();
    const run = this.#run ?? this.#open();
    this.#run = undefined;
    return new Deck(this.sim, run, this.sim.now() - this.#origin, cutShort);
  }
}

function historyIn<Key, T>(histories: Map<Key, History<T>>, key: Key): History<T> {
  const history = histories.get(key) ?? new History<T>();
  histories.set(key, history);
  return history;
}

/** What an element remembers: volts, amperes, or 1 for a closed switch. */
function stateOf(element: Element): number {
  if (element instanceof Capacitance) return element.volts;
  if (element instanceof Inductance) return element.current;
  return Number(element instanceof Switch && element.closed);
}

/**
 * Records from now on what drives the board's circuit, for a deck that ngspice runs. Pins become sources that
 * repeat what they did, so the deck checks the circuit, and not the logic around it.
 */
export function recordSpiceDeck(sim: Simulation): SpiceRecording {
  return new Recorder(checkValue('recordSpiceDeck', 'its argument', sim, SIMULATION));
}
