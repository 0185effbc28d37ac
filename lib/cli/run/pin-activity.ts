import { Module, type Bit, type Pin, type Simulation, type Time, type Wave } from 'pinwave';
import type { MB89950 } from 'pinwave/mb89950';
import { LcdGlass } from 'pinwave/parts';
import { SEGMENT_GROUPS } from '../../../models/mb89950/assumptions';
import { PORT_PINS } from '../../../models/mb89950/pinout';
import { SettledEdges } from '../../measure/edges';
import { WaveTally } from '../../measure/wave';
import { chipsOf, registerOf } from '../board';
import { Rhythms } from './rhythms';

export interface PinHistory extends ReturnType<Rhythms['finish']> {
  readonly pin: Pin;
  readonly wave: Wave;
  readonly lastEdge: Time;
}

/** What one pin did, in constant memory. */
export class PinActivity {
  private readonly tally: WaveTally;
  private readonly edges: SettledEdges;
  private readonly rhythms = new Rhythms();
  private rose: Time | undefined;
  private fell: Time = 0;
  private last: Time = 0;

  constructor(private readonly pin: Pin) {
    this.tally = new WaveTally(pin.path);
    this.edges = new SettledEdges(pin, (time, level) => this.add(time, level));
  }

  stop(): void {
    this.edges.stop();
  }

  finish(): PinHistory {
    this.stop();
    return { pin: this.pin, wave: this.tally.wave, lastEdge: this.last, ...this.rhythms.finish() };
  }

  private add(time: Time, level: Bit): void {
    this.tally.add(time, level);
    this.last = time;
    if (level === 0) this.fell = time;
    else {
      if (this.rose !== undefined) this.rhythms.add(this.rose, time - this.rose, this.fell - this.rose);
      this.rose = time;
    }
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
