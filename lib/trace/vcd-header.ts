import type { Time } from '../kernel/time';
import { quoted, type Tokens } from './vcd-tokens';

export interface Declaration {
  readonly id: string;
  readonly kind: 'logic' | 'real' | 'other';
  /** With their scopes. A vector has one for each bit, from left to right. */
  readonly paths: readonly string[];
}

export interface Header {
  readonly declarations: readonly Declaration[];
  /** Turns the digits of a timestamp into the nearest nanosecond. */
  readonly toTime: (digits: string) => Time;
}

const MOST_VARIABLES = 200_000;
const DEEPEST_SCOPE = 200;
/** Each as a power of ten of nanoseconds. */
const UNITS: Readonly<Record<string, number>> = { s: 9, ms: 6, us: 3, µs: 3, ns: 0, ps: -3, fs: -6 };

export function readHeader(tokens: Tokens): Header {
  const declarations: Declaration[] = [];
  const scopes: string[] = [];
  let toTime: Header['toTime'] | undefined;
  let room = MOST_VARIABLES;
  for (let token = tokens.next(); token !== undefined; token = tokens.next()) {
    // sigrok-cli puts a line of its own before the header.
    if (!token.startsWith('$')) continue;
    const keyword = token.toLowerCase();
    const words = keyword === '$end' ? [] : tokens.section(token);
    if (keyword === '$timescale') toTime = readTimescale(tokens, words);
    else if (keyword === '$upscope') scopes.pop();
    else if (keyword === '$scope') {
      scopes.push(words.slice(1).join(' '));
      if (scopes.length > DEEPEST_SCOPE) throw tokens.error(`scopes nest more than ${DEEPEST_SCOPE} deep`);
    } else if (keyword === '$var') {
      const declaration = readVariable(tokens, words, scopes, room);
      room -= declaration.paths.length;
      declarations.push(declaration);
    } else if (keyword === '$enddefinitions') {
      if (!toTime) throw tokens.error("the times have no unit: add a line such as '$timescale 1 us $end'");
      return { declarations, toTime };
    }
  }
  throw tokens.error('there is no $enddefinitions: this is no VCD, or it is cut short');
}

function readTimescale(tokens: Tokens, words: readonly string[]): Header['toTime'] {
  const match = /^(\d{1,9})(?:\.(\d{1,9}))?([muµnpf]?s)$/.exec(words.join('').toLowerCase());
  const [, whole = '0', fraction = '', unit = 'ns'] = match ?? [];
  const count = BigInt(whole + fraction);
  if (count === 0n) throw tokens.error(`${quoted(words.join(' '))} is no timescale, such as '10 ns'`);
  const power = UNITS[unit] - fraction.length;
  // In femtoseconds, ten seconds are already too many for a double.
  const factor = count * 10n ** BigInt(Math.max(power, 0));
  const divisor = 10n ** BigInt(Math.max(-power, 0));
  return (digits) => Number((BigInt(digits) * factor + divisor / 2n) / divisor);
}

function readVariable(tokens: Tokens, words: string[], scopes: readonly string[], room: number): Declaration {
  const [type, size, id, ...reference] = words;
  if (reference.length === 0 || reference.includes('$var') || !/^\d+$/.test(size)) {
    throw tokens.error("expected '$var TYPE WIDTH IDENTIFIER NAME $end'");
  }
  if (/^(string|event)$/i.test(type)) return { id, kind: 'other', paths: [] };
  const kind = /real/i.test(type) ? 'real' : 'logic';
  const width = kind === 'real' ? 1 : Number(size);
  if (width > room) throw tokens.error(`the file declares more than ${MOST_VARIABLES} bits`);

  const path = [...scopes, reference.join(' ').replace(' [', '[')].join('.');
  const range = /\[(-?\d+):(-?\d+)\]$/.exec(path);
  if (width === 1 && !range) return { id, kind, paths: [path] };
  const [left, right] = range ? [Number(range[1]), Number(range[2])] : [width - 1, 0];
  const stem = path.slice(0, range?.index);
  const paths = Array.from({ length: width }, (_, bit) => `${stem}[${left + Math.sign(right - left) * bit}]`);
  return { id, kind, paths };
}
