type Binary = (left: number, right: number) => number;

const shift = (value: number, places: number) => Math.floor(value * 2 ** places);

/** From the loosest to the tightest, as in C. `:` makes a bit address and is looser than them all. */
const LEVELS: readonly Record<string, Binary>[] = [
  { '||': (a, b) => Number(a !== 0 || b !== 0) },
  { '&&': (a, b) => Number(a !== 0 && b !== 0) },
  { '|': (a, b) => a | b },
  { '^': (a, b) => a ^ b },
  { '&': (a, b) => a & b },
  { '==': (a, b) => Number(a === b), '!=': (a, b) => Number(a !== b) },
  {
    '<': (a, b) => Number(a < b),
    '<=': (a, b) => Number(a <= b),
    '>': (a, b) => Number(a > b),
    '>=': (a, b) => Number(a >= b),
  },
  { '<<': shift, '>>': (a, b) => shift(a, -b) },
  { '+': (a, b) => a + b, '-': (a, b) => a - b },
  { '*': (a, b) => a * b, '/': (a, b) => Math.trunc(a / b), '%': (a, b) => a % b },
];

export const BINARY = new Map(
  LEVELS.flatMap((operators, level) =>
    Object.entries(operators).map(([sign, apply]) => [sign, { level, apply }] as const),
  ),
);

export const UNARY: Readonly<Record<string, (operand: number) => number>> = {
  '+': (a) => a,
  '-': (a) => -a,
  '~': (a) => ~a,
  '!': (a) => Number(a === 0),
  HIGH: (a) => (a >> 8) & 0xff,
  LOW: (a) => a & 0xff,
};

/** The operators that ASM96 spells as words. */
// prettier-ignore
const SIGNS: Readonly<Record<string, string>> = {
  NOT: '~', AND: '&', OR: '|', XOR: '^', SHL: '<<', SHR: '>>', MOD: '%',
  EQ: '==', NE: '!=', LT: '<', LE: '<=', GT: '>', GE: '>=',
};

export const signOf = (word: string): string => SIGNS[word] ?? word;

/** ASM96 writes BITADR as `%`, and BITPOS as `!`. */
export const isUnary = (sign: string): boolean => sign in UNARY || ['BITADR', 'BITPOS', '%'].includes(sign);
