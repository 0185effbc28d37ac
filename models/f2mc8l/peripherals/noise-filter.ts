/*
 * The noise filter in front of the PWC timer.
 *
 * Pin:      the PWC timer's input.
 * Register: NCCR.
 * Assumed:  the codes of the sampling clocks, and that a level needs five samples.
 */
import { checkOptions, checkValue, declareRegister, option } from 'pinwave';
import type { Alarm, Bit, Clock, Field, Input, OptionRules, ReadonlySignal } from 'pinwave';
import { isObservable } from 'rxjs';
import { Block, type Host } from './block';
import { ClockSelector } from './clock-selector';
import { CLOCK, placed, PLACEMENT, SIGNAL, type Placement } from './placement';

const NCCR = declareRegister({
  name: 'NCCR',
  address: 0,
  about: 'PWC noise filter control',
  fields: {
    NCS: {
      bit: 0,
      width: 2,
      bitNames: ['NCS0', 'NCS1'],
      about: '0 bypass; else the sampling clock, on the MB89950 every 4, 32 or 128 oscillations',
    },
  },
});

/** How a `NoiseFilter` is wired. */
export interface NoiseFilterOptions extends Placement {
  /** The pin that it filters. */
  readonly input: Input;
  /** Three taps of the timebase, for the codes from 1. */
  readonly sampleClocks: readonly Clock[];
  /** False while stop mode freezes the peripherals. */
  readonly clocked: ReadonlySignal<boolean>;
}

const OPTIONS: OptionRules<NoiseFilterOptions> = {
  ...PLACEMENT,
  input: option.required(
    option.rule('a pin, or an input of one', (value) => isObservable(Reflect.get(Object(value), 'level$'))),
  ),
  sampleClocks: option.required(option.listOf(CLOCK)),
  clocked: option.required(SIGNAL),
};

const SAMPLES = 5;

/** Passes a level on once it has been sampled five times in a row. It samples only while the two differ. */
export class NoiseFilter extends Block {
  /** The filtered level. */
  readonly output = this.signal<Bit>('output', 0);

  private readonly ncs: Field;
  private readonly clocked: ReadonlySignal<boolean>;
  private readonly nextSample: Alarm;
  private level: Bit = 0;
  /** How many samples in a row have differed from the output. */
  private differing = 0;

  constructor(chip: Host, name: string, options: NoiseFilterOptions) {
    super(chip, name);
    const { input, sampleClocks, clocked } = checkOptions(this, options, OPTIONS, NoiseFilter);
    checkValue(this, 'the number of sampleClocks', sampleClocks.length, option.oneOf(3));
    this.ncs = this.register(placed(NCCR, options)).fields.NCS;
    this.clocked = clocked;
    const sampleClock = new ClockSelector(this, sampleClocks);
    this.nextSample = sampleClock.output.alarm(this, () => this.sample());

    this.on(input.level$, (level) => {
      if (level !== 'x') this.level = level;
      this.follow();
    });
    this.on(clocked.value$, () => this.follow());
    this.on(this.ncs.value$, (code) => {
      if (code > 0) sampleClock.select(code - 1);
      this.follow();
    });
  }

  private follow(): void {
    if (!this.clocked.value) this.nextSample.cancel();
    else if (!this.ncs.isSet) {
      this.nextSample.cancel();
      this.pass();
    } else if (!this.nextSample.pending) this.nextSample.after(1);
  }

  private sample(): void {
    if (this.level === this.output.value) this.differing = 0;
    else if (++this.differing === SAMPLES) this.pass();
    else this.nextSample.after(1);
  }

  private pass(): void {
    this.differing = 0;
    this.output.write(this.level);
  }
}
