import { Module, type Bit, type Duration, type Pin, type Simulation, type Time, type Wave } from 'pinwave';
import type { MB89950 } from 'pinwave/mb89950';
import { LcdGlass } from 'pinwave/parts';
import { SEGMENT_GROUPS } from '../../../models/mb89950/assumptions';
import { PORT_PINS } from '../../../models/mb89950/pinout';
import { SettledEdges } from '../../measure/edges';
import { WaveTally } from '../../measure/wave';
import { chipsOf, registerOf } from '../board';

/** Periods in a row that look alike. */
export interface Stretch {
  readonly start: Time;
  periods: number;
  /** Of all its periods together. */
  length: Duration;
  high: Duration;
}

const FEWEST_PERIODS = 3;
const MOST_STRETCHES = 6;
/** As a part of the period. One step of an 8-bit PWM is more than this. */
const TOLERANCE = 0.001;

/** What one pin did, in constant memory. */
export class PinActivity {
  private readonly tally: WaveTally;
  private readonly edges: SettledEdges;
  private readonly kept: Stretch[] = [];
  private current: Stretch | undefined;
  private dropped = 0;
  private rose: Time | undefined;
  private fell: Time = 0;
  private last: Time = 0;

  constructor(readonly pin: Pin) {
    this.tally = new WaveTally(pin.path);
    this.edges = new SettledEdges(pin, (time, level) => this.add(time, level));
  }

  stop(): void {
    this.edges.stop();
  }

  /** Stops watching. `stretches` are the longest ones in their order, and `others` counts the rest. */
  finish(): { wave: Wave; lastEdge: Time; stretches: readonly Stretch[]; others: number } {
    this.stop();
    this.endStretch();
    return { wave: this.tally.wave, lastEdge: this.last, stretches: this.kept, others: this.dropped };
  }

  private add(time: Time, level: Bit): void {
    this.tally.add(time, level);
    this.last = time;
    if (level === 0) this.fell = time;
    else {
      if (this.rose !== undefined) this.addPeriod(this.rose, time - this.rose, this.fell - this.rose);
      this.rose = time;
    }
  }

  private addPeriod(start: Time, length: Duration, high: Duration): void {
    const { current } = this;
    const slack = Math.max(1, length * TOLERANCE);
    if (
      current &&
      Math.abs(current.length / current.periods - length) <= slack &&
      Math.abs(current.high / current.periods - high) <= slack
    ) {
      current.periods++;
      current.length += length;
      current.high += high;
      return;
    }
    this.endStretch();
    this.current = { start, periods: 1, length, high };
  }

  private endStretch(): void {
    const { current, kept } = this;
    this.current = undefined;
    if (!current || current.periods < FEWEST_PERIODS || kept.push(current) <= MOST_STRETCHES) return;
    const shortest = Math.min(...kept.map(({ length }) => length));
    kept.splice(
      kept.findLastIndex(({ length }) => length === shortest),
      1,
    );
    this.dropped++;
  }
}

/** Watching an LCD pin would make an event of each of its steps, so a port pin is dropped once it is one. */
function watchChip(chip: MB89950): PinActivity[] {
  const { pins, configuration } = chip;
  const activities = [...PORT_PINS.flat(), 'RST' as const].map((name) => new PinActivity(pins[name]));
  const shared = [...activities];
  const segr = registerOf(chip, 'SEGR');
  for (const group of SEGMENT_GROUPS) {
    const members = shared.splice(0, group.lines);
    const masked = configuration.segmentPins !== 'SEGR' && configuration.segmentPins.includes(group.pins);
    chip.on(segr.value$, () => {
      if (masked || segr.fields[group.name].isSet) for (const activity of members) activity.stop();
    });
  }
  return activities;
}

/** The chips' ports and RST. On a board without a chip, the pins of its parts. */
export function watchPins(sim: Simulation): PinActivity[] {
  const chips = chipsOf(sim);
  if (chips.length > 0) return chips.flatMap(watchChip);
  return sim.children
    .flatMap((scope) => (scope instanceof Module && !(scope instanceof LcdGlass) ? scope.ownPins : []))
    .map((pin) => new PinActivity(pin));
}
