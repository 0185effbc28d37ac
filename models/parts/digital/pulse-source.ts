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

export interface PulseSourceOptions extends JitterOption {
  readonly width: Duration;
  /** Of the pulses; 1 by default. Between them the output has the other level. */
  readonly level?: Bit;
  /** From the start of one pulse to the start of the next, in nanoseconds that need not be whole. */
  readonly period?: number;
  /** 1 without a period, and endless with one, by default. */
  readonly count?: number;
  /** Fires by itself, this long after it is made. */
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

/** A pulse, or a train of them. */
export class PulseSource extends Module {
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

  /** Starts the train, afresh if it is under way. */
  fire(delay: Duration = 0): void {
    checkValue(this, 'delay', delay, option.duration);
    this.stop();
    this.#playing.write(true);
    this.#player.play(this.#pulses(), { delay, jitter: this.#train.jitter });
  }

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
