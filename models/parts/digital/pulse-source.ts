import {
  checkOptions,
  checkValue,
  formatTime,
  Module,
  option,
  Power,
  type Bit,
  type Duration,
  type OptionRules,
  type PartView,
  type ReadonlySignal,
  type Scope,
} from 'pinwave';
import { BIT, REPEATS } from '../rules';
import { SOURCE_POWER } from './families';
import { checkJitter, JITTER_OPTION, Player, type JitterOption, type Step } from './player';

/** The pulses of a `PulseSource`. */
export interface PulseSourceOptions extends JitterOption {
  /** The length of a pulse, in nanoseconds. */
  readonly width: Duration;
  /** The level during a pulse; 1 by default. Between pulses the output has the other level. */
  readonly level?: Bit;
  /** The time from the start of one pulse to the start of the next, in nanoseconds that need not be whole. */
  readonly period?: number;
  /** The number of pulses: by default 1 without a period, and Infinity with one. */
  readonly count?: number;
  /** Makes it fire by itself, this many nanoseconds after it is made. */
  readonly delay?: Duration;
}

const OPTIONS: OptionRules<PulseSourceOptions> = {
  width: option.required(option.positiveDuration),
  level: BIT,
  period: option.number('nanoseconds', { min: 0 }),
  count: REPEATS,
  delay: option.duration,
  ...JITTER_OPTION,
};

/** A source of one pulse, or of a train of them. */
export class PulseSource extends Module {
  /** The output, and the optional supply pins that set its levels. */
  readonly pins = new Power(this, SOURCE_POWER).addPins({ out: this.pin('out') });
  readonly #playing = this.signal('playing', false);
  /** True from `fire` to the end of the last pulse. */
  readonly playing: ReadonlySignal<boolean> = this.#playing;
  readonly #player = new Player(this.pins.out, () => this.#playing.write(false));
  readonly #train: Required<Omit<PulseSourceOptions, 'delay'>>;

  constructor(parent: Scope, name: string, options: PulseSourceOptions) {
    super(parent, name);
    checkOptions(this, options, OPTIONS, PulseSource);
    const { width, level = 1, period, count = period === undefined ? 1 : Infinity, jitter = 0 } = options;
    const gap = count === 1 ? Infinity : (period ?? 0) - width;
    const leavesGap = option.rule(`longer than the width of ${width} ns`, () => gap >= 1);
    checkValue(this, 'period', period, leavesGap);
    checkJitter(this, jitter, Math.min(width, gap));
    this.#train = { width, level, period: period ?? 0, count, jitter };
    this.stop();
    if (options.delay !== undefined) this.fire(options.delay);
  }

  /** Starts the pulses after `delay` nanoseconds, afresh if they are under way. */
  fire(delay: Duration = 0): void {
    checkValue(this, 'delay', delay, option.duration);
    this.stop();
    this.#playing.write(true);
    this.#player.play(this.#pulses(), { delay, jitter: this.#train.jitter });
  }

  /** Stops at once, and puts the output at its idle level. */
  stop(): void {
    this.#player.stop();
    this.pins.out.write(this.#idle);
    this.#playing.write(false);
  }

  /** @internal */
  view(): PartView {
    const { width, period, count } = this.#train;
    const train = count === 1 ? '' : ` every ${formatTime(Math.round(period))}`;
    return {
      readings: [formatTime(width) + train, this.playing.value ? 'playing' : 'idle'],
      controls: [
        { kind: 'button', label: 'Fire', call: ['fire'] },
        { kind: 'button', label: 'Stop', call: ['stop'] },
      ],
      columns: 2,
    };
  }

  get #idle(): Bit {
    return this.#train.level === 1 ? 0 : 1;
  }

  *#pulses(): Generator<Step> {
    const { width, level, period, count } = this.#train;
    for (let n = 0; n < count; n++) {
      yield [n * period, level];
      yield [n * period + width, this.#idle];
    }
  }
}
