import { pinsOf, type Bit, type Pin, type Simulation, type Time, type Wave } from 'pinwave';
import { NEVER } from 'rxjs';
import { hasOnlyVolts, type Target } from '../../chip/target';
import { SettledEdges } from '../../measure/edges';
import { OutputWatcher, type Shortfall } from '../../measure/pin-output';
import { WaveTally } from '../../measure/wave';
import { namedNets } from '../../net/net-names';
import { PulseTrains } from './pulse-trains';

export interface Timing extends ReturnType<PulseTrains['finish']> {
  readonly wave: Wave;
  readonly lastEdge: Time;
}

export interface PinHistory {
  readonly pin: Pin;
  /** The edges of its level, and those that it drove. */
  readonly sensed: Timing;
  readonly driven: Timing;
  readonly shortfall: Shortfall | undefined;
}

class EdgeTiming {
  private readonly tally: WaveTally;
  private readonly trains = new PulseTrains();
  private rose: Time | undefined;
  private fell: Time = 0;
  private last: Time = 0;

  constructor(path: string) {
    this.tally = new WaveTally(path);
  }

  add(time: Time, level: Bit): void {
    this.tally.add(time, level);
    this.last = time;
    if (level === 0) this.fell = time;
    else {
      if (this.rose !== undefined) this.trains.add(this.rose, time - this.rose, this.fell - this.rose);
      this.rose = time;
    }
  }

  finish(): Timing {
    return { wave: this.tally.wave, lastEdge: this.last, ...this.trains.finish() };
  }
}

/** What one pin did, in constant memory. */
export class PinActivity {
  private readonly sensed: EdgeTiming;
  private readonly driven: EdgeTiming;
  private readonly edges: SettledEdges;
  private readonly output: OutputWatcher;

  constructor(private readonly pin: Pin) {
    this.sensed = new EdgeTiming(pin.path);
    this.driven = new EdgeTiming(pin.path);
    this.edges = new SettledEdges(pin, (time, level) => this.sensed.add(time, level));
    this.output = new OutputWatcher(pin, (time, level) => this.driven.add(time, level));
  }

  stopSensing(): void {
    this.edges.stop();
  }

  finish(): PinHistory {
    this.stopSensing();
    const { shortfall } = this.output;
    return { pin: this.pin, sensed: this.sensed.finish(), driven: this.driven.finish(), shortfall };
  }
}

/** Watching an analog waveform would make an event of each of its steps, so a pin is dropped once it carries one. */
function watchChip({ chip, logicPins, inspection }: Target): PinActivity[] {
  const activities = new Map(logicPins.map((pin) => [pin, new PinActivity(pin)]));
  chip.on(inspection.analogPin$ ?? NEVER, (pin) => activities.get(pin)?.stopSensing());
  return [...activities.values()];
}

/** The chips' logic pins, and the named nets that reach no chip. On a board without a chip, those of its parts. */
export function watchPins(sim: Simulation, chips: readonly Target[]): PinActivity[] {
  if (chips.length > 0) {
    const reached = new Set(chips.flatMap(({ pins }) => pins).map(({ net }) => net));
    const others = [...namedNets(sim).values()].filter((pin) => !reached.has(pin.net) && !hasOnlyVolts(pin));
    return [...chips.flatMap(watchChip), ...others.map((pin) => new PinActivity(pin))];
  }
  return sim.children
    .flatMap(pinsOf)
    .filter((pin) => !hasOnlyVolts(pin))
    .map((pin) => new PinActivity(pin));
}
