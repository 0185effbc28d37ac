import type { Token } from './lexer';
import { SourceError } from './problems';

/** The dialects differ in one thing that cannot be told locally: Softune reads `010` as octal. */
export type Dialect = 'asm96' | 'softune' | 'unknown';

const NOTATIONS = [
  [16, /^(?:([0-9A-F]+)H|(?:H'|0X)([0-9A-F]+))$/i],
  [2, /^(?:([01]+)B|(?:B'|0B)([01]+))$/i],
  [8, /^(?:([0-7]+)[QO]|Q'([0-7]+))$/i],
  [10, /^(?:(\d+)D?|D'(\d+))$/i],
] as const;

const ESCAPES = new Map(Object.entries({ a: 7, b: 8, t: 9, n: 10, v: 11, f: 12, r: 13 }));

function withLeadingZero(token: Token, dialect: Dialect): string {
  if (dialect === 'asm96') return token.text;
  if (dialect === 'softune') return `${token.text}Q`;
  const digits = token.text.replace(/^0+/, '');
  throw new SourceError(
    token,
    `${token.text} is octal in Softune and decimal in ASM96; write ${digits} or ${digits}Q`,
  );
}

export function numberOf(token: Token, dialect: Dialect): number {
  const isAmbiguous = /^0\d+$/.test(token.text) && Number(token.text) > 7;
  const text = isAmbiguous ? withLeadingZero(token, dialect) : token.text;
  for (const [radix, pattern] of NOTATIONS) {
    const match = pattern.exec(text);
    if (!match) continue;
    const value = parseInt(match[1] ?? match[2], radix);
    if (value > 0xffffffff) throw new SourceError(token, `${token.text} does not fit in 32 bits`);
    return value;
  }
  const hint = isAmbiguous
    ? '; a leading zero means octal'
    : /^[0-9A-F]+$/i.test(text)
      ? `; hexadecimal is written ${text}H`
      : '';
  throw new SourceError(token, `${token.text} is not a number${hint}`);
}

export function bytesOf(string: Token): number[] {
  const quote = string.text[0];
  const pieces = new RegExp(String.raw`\\x([0-9A-Fa-f]{1,2})|\\([0-3]?[0-7]{1,2})|\\(.)|${quote}?(.)`, 'gsu');
  return Array.from(string.text.slice(1, -1).matchAll(pieces), (match) => {
    const [, hexadecimal, octal, escaped, plain] = match;
    if (hexadecimal) return parseInt(hexadecimal, 16);
    if (octal) return parseInt(octal, 8);
    const at = { line: string.line, column: string.column + 1 + match.index };
    if (escaped && !ESCAPES.has(escaped) && !`\\'"?`.includes(escaped)) {
      throw new SourceError(at, `unknown escape \\${escaped}`);
    }
    const code = ESCAPES.get(escaped) ?? (escaped ?? plain).charCodeAt(0);
    // Its byte would depend on how the file was saved.
    if (code > 0x7f) throw new SourceError(at, `'${plain}' is not ASCII; write its code as \\xNN`);
    return code;
  });
}
