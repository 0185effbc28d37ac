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
  type Output,
  type PartView,
  type ReadonlySignal,
  type Scope,
} from 'pinwave';
import { REPEATS } from '../rules';
import { SOURCE_POWER } from './families';
import { checkJitter, JITTER_OPTION, Player, type JitterOption, type Step } from './player';

/** When a pattern begins, and how often it is played. */
interface PlayOptions {
  /** How often the pattern is played: once by default, and without end for Infinity. */
  readonly repeat?: number;
  /** The nanoseconds before the first bit; none by default. */
  readonly delay?: Duration;
}

/** The bit rate of a `PatternSource`, and what it plays at first. */
export interface PatternSourceOptions extends JitterOption, PlayOptions {
  /** The length of a bit, in nanoseconds that need not be whole, such as `1e9 / 9600`. */
  readonly bitTime: number;
  /** A pattern to play as soon as the part is made; none by default. */
  readonly pattern?: string;
  /** The output before and after a pattern; 0 by default. */
  readonly idle?: Bit | 'z';
}

const lettersOf = (pattern: string) => pattern.toLowerCase().replace(/[\s_]/g, '');

const PATTERN = option.rule(
  'a text of 0, 1, z and x',
  (pattern) => typeof pattern === 'string' && /^[01xz]+$/.test(lettersOf(pattern)),
);
const PLAY_OPTIONS: OptionRules<PlayOptions> = { repeat: REPEATS, delay: option.duration };
const OPTIONS: OptionRules<PatternSourceOptions> = {
  bitTime: option.required(option.number('nanoseconds', { min: 1 })),
  pattern: PATTERN,
  idle: option.oneOf(0, 1, 'z'),
  ...PLAY_OPTIONS,
  ...JITTER_OPTION,
};

const OUTPUTS: Readonly<Record<string, Output | 'x'>> = { 0: 0, 1: 1, z: 'z', x: 'x' };

/** Plays a pattern of logic levels at a steady bit rate. */
export class PatternSource extends Module {
  /** The output, and the optional supply pins that set its levels. */
  readonly pins = new Power(this, SOURCE_POWER).addPins({ out: this.pin('out') });
  readonly #playing = this.signal('playing', false);
  /** True from `play` to the end of the last bit. */
  readonly playing: ReadonlySignal<boolean> = this.#playing;
  readonly #player = new Player(this.pins.out, () => this.#playing.write(false));
  readonly #bitTime: number;
  readonly #jitter: Duration;
  readonly #idle: Output;

  constructor(parent: Scope, name: string, options: PatternSourceOptions) {
    super(parent, name);
    checkOptions(this, options, OPTIONS, PatternSource);
    const { bitTime, jitter = 0, idle = 0, pattern, repeat, delay } = options;
    checkJitter(this, jitter, bitTime);
    this.#bitTime = bitTime;
    this.#jitter = jitter;
    this.#idle = idle;
    this.stop();
    if (pattern !== undefined) this.play(pattern, { repeat, delay });
  }

  /** Plays a text of 0, 1, z and x, in place of any that is playing. Spaces and underscores are ignored. */
  play(pattern: string, options: PlayOptions = {}): void {
    const letters = lettersOf(checkValue(this, 'pattern', pattern, PATTERN));
    const { repeat = 1, delay = 0 } = checkOptions(this, options, PLAY_OPTIONS, PatternSource);
    this.stop();
    this.#playing.write(true);
    this.#player.play(this.#bits(letters, repeat), { delay, jitter: this.#jitter });
  }

  /** Stops at once, and puts the output at its idle level. */
  stop(): void {
    this.#player.stop();
    this.pins.out.write(this.#idle);
    this.#playing.write(false);
  }

  /** @internal */
  view(): PartView {
    return {
      readings: [`${formatTime(Math.round(this.#bitTime))} a bit`, this.playing.value ? 'playing' : 'idle'],
      controls: [
        { kind: 'line', label: 'Type bits, as in 01z1', send: 'play' },
        { kind: 'button', label: 'Stop', call: ['stop'] },
      ],
    };
  }

  *#bits(letters: string, repeat: number): Generator<Step> {
    const count = letters.length * repeat;
    for (let n = 0; n < count; n++) yield [n * this.#bitTime, OUTPUTS[letters[n % letters.length]]];
    yield [count * this.#bitTime, this.#idle];
  }
}
