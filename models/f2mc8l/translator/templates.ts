import { BYTE, WORD, type Width } from '../cpu/alu';
import { isLoad } from '../cpu/operations';
import { C, H, I, N, PS_BITS, V, Z } from '../cpu/registers';
import type { Decoded } from '../decode';
import type { Mnemonic } from '../instructions';
import { highByte, setSignAndZero, unpackFlags } from './flags';
import type { OperandSource } from './operand-source';

/** JavaScript over the registers, the flags and the temporaries `p`, `x`, `y` and `z`. */
export interface Translation {
  readonly effect: string;
  /** When to go to the instruction's target; one without a fixed target has put it into `z`. */
  readonly jumpIf?: string;
  /** For a read of a register: its address and the bits that count. The effect finds the byte in `input`. */
  readonly input?: { readonly address: number; readonly mask: number };
  /** For a write to a register: its address, the bits to keep and the bits to set. */
  readonly output?: { readonly address: number; readonly keep: number; readonly set: number | 'x' };
}

export type Translated = Decoded & Translation;

type Template = (source: OperandSource) => Translation | undefined;

/** Leaves `x + y + carry`, or the difference, in `z`. */
function arithmetic(sign: '+' | '-', carry: string, width: Width, mask = H | N | Z | V | C): string {
  const flags: [number, string][] = [
    [H, 'halfCarry = x ^ y ^ z;'],
    [N | Z, setSignAndZero('z', width)],
    [V, `overflow = ${highByte(`${sign === '+' ? '~' : ''}(x ^ y) & (x ^ z)`, width)};`],
    [C, `carry = p >> ${width === BYTE ? 8 : 16} & 1;`],
  ];
  const wanted = flags.filter(([bits]) => bits & mask).map(([, code]) => code);
  return [`p = x ${sign} y ${sign} ${carry} | 0; z = p & ${width};`, ...wanted].join(' ');
}

/** The interpreter takes over if the new value would let an interrupt in. */
const setStatus = (value: string) => `x = ${value}; if (machine.acceptsRequestUnder(x)) break run; ps = x;`;
const unpackAllFlags = `${unpackFlags().join('; ')};`;

const move: Template = (source) => {
  const { instruction } = source.decoded;
  const [target, from] = instruction.operands;
  if (target === 'PS') return { effect: `${setStatus(`a & ${PS_BITS}`)} ${unpackAllFlags}` };
  const get = source.get('x', from);
  if (!isLoad(instruction)) return { effect: `${get} ${source.set(target, 'x')}` };
  const flags = setSignAndZero('x', source.width);
  return {
    effect: `${get} ${source.get('y', 'A')} ${source.set('T', 'y')} ${source.set('A', 'x')} ${flags}`,
  };
};

const exchange: Template = (source) => {
  const other = source.decoded.instruction.operands[1];
  if (other === 'PC') return undefined;
  return {
    effect: [source.get('x', 'A'), source.get('y', other), source.set('A', 'y'), source.set(other, 'x')].join(
      ' ',
    ),
  };
};

const calculate =
  (calculation: (width: Width) => string, keepResult = true): Template =>
  (source) => {
    const { operands } = source.decoded.instruction;
    const [x, y] = operands.length === 1 ? (['T', 'A'] as const) : operands;
    const result = keepResult ? source.set('A', 'z') : '';
    return { effect: `${source.get('x', x)} ${source.get('y', y)} ${calculation(source.width)} ${result}` };
  };

const addWithCarry = calculate((width) => arithmetic('+', 'carry', width));
const subtractWithCarry = calculate((width) => arithmetic('-', 'carry', width));
const compare = calculate((width) => arithmetic('-', '0', width), false);
const logical = (operator: string) =>
  calculate((width) => `z = x ${operator} y; ${setSignAndZero('z', width)} overflow = 0;`);

const count =
  (sign: '+' | '-'): Template =>
  (source) => {
    const [operand] = source.decoded.instruction.operands;
    const flags = operand === 'Ri' ? N | Z | V : operand === 'A' ? N | Z : 0;
    const step = arithmetic(sign, '0', source.width, flags);
    return { effect: `${source.get('x', operand)} y = 1; ${step} ${source.set(operand, 'z')}` };
  };

const rotate =
  (result: string, carry: string): Template =>
  () => ({
    effect: `z = ${result}; ${setSignAndZero('z', BYTE)} carry = ${carry}; a = a & 0xff00 | z;`,
  });

const maskOf = (source: OperandSource) => 1 << (source.decoded.instruction.opcode & 7);

const changeBit =
  (operator: string): Template =>
  (source) => ({
    effect: `${source.get('x', 'dir:b')} ${source.set('dir:b', `x ${operator}${maskOf(source)}`)}`,
  });

const branchOnBit =
  (jumpIf: string): Template =>
  (source) => ({
    effect: `${source.get('x', 'dir:b')} nonzero = x & ${maskOf(source)};`,
    jumpIf,
  });

/** Its end is for others to see, so it must not lie past the horizon. */
const returnFromInterrupt: Template = (source) => ({
  effect: [
    `if (lastTick - left + ${source.decoded.instruction.cycles} > machine.limits.horizon) break run;`,
    source.pop('y', 'z'),
    `ps = y & ${PS_BITS}; ${unpackAllFlags}`,
  ].join(' '),
  jumpIf: 'true',
});

const branch = (jumpIf: string) => () => ({ effect: '', jumpIf });
const just = (effect: string) => () => ({ effect });
const LESS = '((sign ^ overflow) & 0x80)';

/** What is missing here is rare, or has to tell the simulation something: the interpreter runs it. */
export const TEMPLATES: Partial<Record<Mnemonic, Template>> = {
  MOV: move,
  MOVW: move,
  XCH: exchange,
  XCHW: exchange,
  SWAP: just(`a = (a << 8 | a >> 8) & ${WORD};`),
  PUSHW: (source) => ({ effect: source.push(source.decoded.instruction.operands[0].toLowerCase()) }),
  POPW: (source) => ({
    effect: `${source.pop('x')} ${source.set(source.decoded.instruction.operands[0], 'x')}`,
  }),

  ADDC: addWithCarry,
  ADDCW: addWithCarry,
  SUBC: subtractWithCarry,
  SUBCW: subtractWithCarry,
  CMP: compare,
  CMPW: compare,
  AND: logical('&'),
  ANDW: logical('&'),
  OR: logical('|'),
  ORW: logical('|'),
  XOR: logical('^'),
  XORW: logical('^'),
  INC: count('+'),
  INCW: count('+'),
  DEC: count('-'),
  DECW: count('-'),
  MULU: just('a = (a & 0xff) * (t & 0xff);'),
  ROLC: rotate('a << 1 & 0xff | carry', 'a >> 7 & 1'),
  RORC: rotate('(a & 0xff) >> 1 | carry << 7', 'a & 1'),

  SETB: changeBit('| '),
  CLRB: changeBit('& ~'),
  SETC: just('carry = 1;'),
  CLRC: just('carry = 0;'),
  SETI: just(setStatus(`ps | ${I}`)),
  CLRI: just(`ps &= ${~I};`),
  NOP: just(''),

  BNC: branch('carry === 0'),
  BC: branch('carry !== 0'),
  BP: branch('(sign & 0x80) === 0'),
  BN: branch('(sign & 0x80) !== 0'),
  BNZ: branch('nonzero !== 0'),
  BZ: branch('nonzero === 0'),
  BGE: branch(`${LESS} === 0`),
  BLT: branch(`${LESS} !== 0`),
  BBC: branchOnBit('nonzero === 0'),
  BBS: branchOnBit('nonzero !== 0'),
  JMP: ({ decoded }) => ({ effect: decoded.target === undefined ? 'z = a;' : '', jumpIf: 'true' }),
  CALL: (source) => ({ effect: source.push(source.decoded.next), jumpIf: 'true' }),
  RET: (source) => ({ effect: source.pop('z'), jumpIf: 'true' }),
  RETI: returnFromInterrupt,
};
