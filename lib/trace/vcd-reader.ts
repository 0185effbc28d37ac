import { fileError } from '../firmware/firmware';
import { decodeText } from '../firmware/text';
import { END_OF_TIME, type Duration, type Time } from '../kernel/time';
import type { TraceLevel } from './channels';
import { readHeader, type Declaration, type Header } from './vcd-header';
import { quoted, Tokens } from './vcd-tokens';

/** A wire, one bit of a vector, or a real. */
export interface VcdVariable {
  /** With its scopes: `top.uart.rx`, `top.data[3]`. */
  readonly path: string;
  readonly kind: 'logic' | 'real';
  /** When it changed, in rising order, and to what. */
  readonly times: readonly Time[];
  readonly values: readonly (TraceLevel | number)[];
  /** How many values lasted so briefly that rounding to nanoseconds left nothing of them. */
  readonly lost: number;
}

export interface Vcd {
  readonly name: string;
  /** Up to the last timestamp. */
  readonly duration: Duration;
  readonly variables: readonly VcdVariable[];
}

export const MAX_VCD_BYTES = 128 * 2 ** 20;
const MOST_VALUES = 20_000_000;

/** With VHDL's weak and undefined levels. */
const LEVELS = new Map<string, TraceLevel>();
for (const [letters, level] of [
  ['0lL', 0],
  ['1hH', 1],
  ['zZ', 'z'],
  ['xXuUwW-', 'x'],
] as const) {
  for (const letter of letters) LEVELS.set(letter, level);
}

class History {
  readonly times: Time[] = [];
  readonly values: (TraceLevel | number)[] = [];
  lost = 0;
  private stamp = 0;

  /** `stamp` tells the file's timestamps apart, also where they round to one time. */
  add(time: Time, stamp: number, value: TraceLevel | number): void {
    const { times, values } = this;
    if (Object.is(values.at(-1), value)) return;
    if (times.at(-1) === time) {
      if (stamp !== this.stamp) this.lost++;
      times.pop();
      values.pop();
    }
    this.stamp = stamp;
    if (Object.is(values.at(-1), value)) return;
    times.push(time);
    values.push(value);
  }
}

interface Target {
  readonly kind: Declaration['kind'];
  readonly bits: readonly History[];
}

class ChangeReader {
  readonly targets = new Map<string, Target>();
  time: Time = 0;
  private stamp = 0;
  private valuesRead = 0;

  constructor(
    private readonly tokens: Tokens,
    private readonly header: Header,
  ) {
    for (const { id, kind, paths } of header.declarations) {
      const earlier = this.targets.get(id);
      if (!earlier) this.targets.set(id, { kind, bits: paths.map(() => new History()) });
      else if (earlier.kind !== kind || earlier.bits.length !== paths.length) {
        throw tokens.error(`the identifier ${quoted(id)} is declared with two widths or types`);
      }
    }
  }

  read(): void {
    const { tokens } = this;
    for (let token = tokens.next(); token !== undefined; token = tokens.next()) {
      const first = token[0];
      if (first === '#') this.advance(token);
      else if (LEVELS.has(first)) this.assignBits(first, token.slice(1) || tokens.next());
      else if (first === 'b' || first === 'B') this.assignBits(token.slice(1), tokens.next());
      else if (first === 'r' || first === 'R') this.assignReal(token.slice(1), tokens.next());
      else if (first === 's' || first === 'S') this.target(tokens.next(), 'other');
      else if (first !== '$') throw tokens.error(`expected a time or a value, not ${quoted(token)}`);
      else if (!/^\$(dump(vars|all|on|off)|end)$/i.test(token)) tokens.section(token);
    }
  }

  private advance(token: string): void {
    const digits = /^#(\d{1,30})(\.0+)?$/.exec(token)?.[1];
    if (digits === undefined) throw this.tokens.error(`${quoted(token)} is no time: expected a whole number`);
    const time = this.header.toTime(digits);
    if (time > END_OF_TIME) throw this.tokens.error(`${quoted(token)} is later than 104 days`);
    if (time < this.time) throw this.tokens.error(`time runs backwards at ${quoted(token)}`);
    this.time = time;
    this.stamp = Number(digits);
  }

  private assignBits(letters: string, id: string | undefined): void {
    const { bits, kind } = this.target(id, 'logic');
    if (kind === 'other') return;
    if (letters === '' || letters.length > bits.length) {
      throw this.tokens.error(`${quoted(letters)} does not fit a width of ${bits.length}`);
    }
    const padded = letters.padStart(bits.length, LEVELS.get(letters[0]) === 1 ? '0' : letters[0]);
    for (let bit = 0; bit < bits.length; bit++) {
      const level = LEVELS.get(padded[bit]);
      if (level === undefined) throw this.tokens.error(`${quoted(letters)} is not made of 0, 1, x and z`);
      bits[bit].add(this.time, this.stamp, level);
    }
  }

  private assignReal(written: string, id: string | undefined): void {
    const value = written === '' ? NaN : Number(written);
    if (Number.isNaN(value) && !/^[-+]?(nan|inf)$/i.test(written)) {
      throw this.tokens.error(`${quoted(written)} is no number`);
    }
    this.target(id, 'real').bits[0]?.add(this.time, this.stamp, value);
  }

  private target(id: string | undefined, kind: Target['kind']): Target {
    const { tokens } = this;
    if (id === undefined) throw tokens.error('a value has no identifier: the file is cut short');
    const target = this.targets.get(id);
    if (!target) throw tokens.error(`no $var declares the identifier ${quoted(id)}`);
    if (target.kind !== kind && target.kind !== 'other') {
      throw tokens.error(`the value does not suit the type of the identifier ${quoted(id)}`);
    }
    this.valuesRead += target.bits.length;
    if (this.valuesRead > MOST_VALUES) throw tokens.error(`the file holds more than ${MOST_VALUES} values`);
    return target;
  }
}

/** Reads a VCD of any timescale into whole nanoseconds. Strings and events are left out. */
export function parseVcd(content: string | Uint8Array, name = 'VCD'): Vcd {
  if (content.length > MAX_VCD_BYTES)
    throw fileError(name, `a VCD may have up to ${MAX_VCD_BYTES / 2 ** 20} MiB`);
  const tokens = new Tokens(name, typeof content === 'string' ? content : decodeText(content));
  const header = readHeader(tokens);
  const reader = new ChangeReader(tokens, header);
  reader.read();
  const variables = header.declarations.flatMap(({ id, kind, paths }) =>
    kind === 'other'
      ? []
      : paths.map((path, bit) => {
          const { times, values, lost } = (reader.targets.get(id) as Target).bits[bit];
          return { path, kind, times, values, lost };
        }),
  );
  return { name, duration: reader.time, variables };
}
