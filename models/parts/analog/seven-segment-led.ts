import type { Observable } from 'rxjs';
import {
  checkOptions,
  Module,
  option,
  type OptionRules,
  type PartSummary,
  type PartView,
  type Pin,
  type ReadonlySignal,
  type Scope,
  type Signal,
} from 'pinwave';
import { drawDigits } from '../views/drawings';
import { Glow, LED_OPTIONS, ledModel, type LedOptions } from './glow';
import { LEAD, SPARE_LEAD } from './leads';

/** The digits of a `SevenSegmentLed`, and the LEDs of its segments. */
export interface SevenSegmentLedOptions extends LedOptions {
  /** The number of digits; 1 by default. Several share their segment pins, and are multiplexed. */
  readonly digits?: number;
  /** Which side of a digit's LEDs is joined; the cathodes by default. */
  readonly common?: 'anode' | 'cathode';
}

const OPTIONS: OptionRules<SevenSegmentLedOptions> = {
  ...LED_OPTIONS,
  digits: option.whole({ min: 1 }),
  common: option.oneOf('anode', 'cathode'),
};

const SEGMENTS = ['a', 'b', 'c', 'd', 'e', 'f', 'g', 'dp'];

/** Each character, then the segments that show it. 7 and 9 have two forms. */
const FORMS = `
  0:abcdef 1:bc 2:abdeg 3:abcdg 4:bcfg 5:acdfg 6:acdefg 7:abc 7:abcf 8:abcdefg 9:abcdfg 9:abcfg
  A:abcefg b:cdefg C:adef c:deg d:bcdeg E:adefg F:aefg H:bcefg h:cefg J:bcde L:def n:ceg o:cdeg
  P:abefg r:eg t:defg U:bcdef u:cde y:bcdfg -:g _:d`;
const CHARACTERS = new Map([...FORMS.matchAll(/(\S):(\w+)/g)].map(([, character, lit]) => [lit, character]));

/** A segment counts as lit from this brightness up, unless it is only a ghost beside the brightest one. */
const VISIBLE = 0.01;
const GHOST = 0.2;

/** An LED display of seven-segment digits with decimal points, which reads its own text. */
export class SevenSegmentLed extends Module {
  /** `segments` are a to g and the point; `commons` run from the left. */
  readonly pins: { readonly segments: readonly Pin[]; readonly commons: readonly Pin[] };
  readonly #brightness: Signal<readonly (readonly number[])[]>;
  readonly #text: Signal<string>;
  /** For each digit, the brightness of each segment, on the scale of an `Led`. */
  readonly brightness: ReadonlySignal<readonly (readonly number[])[]>;

  constructor(parent: Scope, name: string, options: SevenSegmentLedOptions = {}) {
    super(parent, name);
    options = checkOptions(this, options, OPTIONS, SevenSegmentLed);
    const { digits = 1, common = 'cathode' } = options;
    const segments = SEGMENTS.map((segment) => this.pin(segment, segment === 'dp' ? SPARE_LEAD : LEAD));
    const commons = Array.from({ length: digits }, (_, digit) => this.pin(`common${digit}`, LEAD));
    this.pins = { segments, commons };

    const model = ledModel(options);
    const emitters = commons.flatMap((shared, digit) =>
      segments.map((own) => {
        const [anode, cathode] = common === 'anode' ? [shared, own] : [own, shared];
        const place = `segment ${own.name}${digits > 1 ? ` of digit ${digit}` : ''}`;
        return { diode: this.diode(anode, cathode, model), anode, cathode, place };
      }),
    );
    const dark = commons.map(() => segments.map(() => 0));
    this.brightness = this.#brightness = this.signal<readonly (readonly number[])[]>('brightness', dark);
    this.#text = this.signal('text', ' '.repeat(digits));
    new Glow(this, emitters, [...segments, ...commons], options, (levels) => this.#show(levels));
  }

  /** A character for each digit, then `.` if its point is lit. A dark digit is a space, an unknown one `?`. */
  get text(): string {
    return this.#text.value;
  }

  /** The present text, then each new one. */
  get text$(): Observable<string> {
    return this.#text.value$;
  }

  /** @internal */
  view(): PartView {
    return { svg: drawDigits(this.brightness.value) };
  }

  /** @internal */
  summary(): PartSummary {
    return { title: `shows "${this.text}"`, display: this.text };
  }

  #show(levels: readonly number[]): void {
    const { length } = SEGMENTS;
    const shown = this.#brightness.value;
    if (levels.every((level, i) => level === shown[Math.floor(i / length)][i % length])) return;
    const digits = this.pins.commons.map((_, digit) => levels.slice(digit * length, (digit + 1) * length));
    const least = Math.max(VISIBLE, GHOST * Math.max(...levels));
    this.#brightness.write(digits);
    this.#text.write(digits.map((digit) => read(SEGMENTS.filter((_, i) => digit[i] >= least))).join(''));
  }
}

function read(lit: readonly string[]): string {
  const bars = lit.filter((segment) => segment !== 'dp').join('');
  return (bars === '' ? ' ' : (CHARACTERS.get(bars) ?? '?')) + (lit.includes('dp') ? '.' : '');
}
