import type { Instruction, Mnemonic, Operand } from '../../models/f2mc8l/instructions';

/** What the reference says that an instruction does. A test runs every opcode to check the flags. */
export interface Effect {
  /** H, N, Z, V and C: `+` follows the result, `-` is unchanged, and `0` and `1` are forced. */
  readonly flags: string;
  readonly operation: string;
}

const NO_FLAGS = '-----';
const ALL_FLAGS = '+++++';

const PLACES: Partial<Record<Operand, string>> = {
  dir: '(dir)',
  ext: '(ext)',
  '@A': '(A)',
  '@EP': '(EP)',
  '@IX+off': '(IX + off)',
  '#d8': 'd8',
  '#d16': 'd16',
};

/** An instruction's operands as its operation names them, with AL and TL for A and T in a byte instruction. */
function namesOf({ mnemonic, operands }: Instruction) {
  const nameOf = (operand: Operand) =>
    !mnemonic.endsWith('W') && ['A', 'T'].includes(operand) ? `${operand}L` : (PLACES[operand] ?? operand);
  return { a: nameOf('A'), t: nameOf('T'), operands: operands.map(nameOf) };
}

type Describe = (instruction: Instruction) => Effect;

const fixed =
  (operation: string, flags = NO_FLAGS): Describe =>
  () => ({ flags, operation });

const move: Describe = (instruction) => {
  const { a, t, operands } = namesOf(instruction);
  const [target, source] = instruction.operands;
  const operation = operands.join(' ← ');
  if (target === 'A' && (source === 'Ri' || source in PLACES))
    return { flags: '-++--', operation: `${t} ← ${a}, then ${operation}` };
  return { flags: target === 'PS' ? ALL_FLAGS : NO_FLAGS, operation };
};

const exchange: Describe = (instruction) => ({
  flags: NO_FLAGS,
  operation: namesOf(instruction).operands.join(' ↔ '),
});

/** With A as its only operand, an instruction works on T and A, in that order. */
const calculation =
  (flags: string, formula: (x: string, y: string, a: string) => string): Describe =>
  (instruction) => {
    const { a, t, operands } = namesOf(instruction);
    const [x, y] = operands.length === 1 ? [t, a] : operands;
    return { flags, operation: formula(x, y, a) };
  };

const add = calculation(ALL_FLAGS, (x, y, a) => `${a} ← ${x} + ${y} + C`);
const subtract = calculation(ALL_FLAGS, (x, y, a) => `${a} ← ${x} − ${y} − C`);
const compare = calculation(ALL_FLAGS, (x, y) => `Sets the flags from ${x} − ${y}`);
const logic = (operator: string) => calculation('-++0-', (x, y, a) => `${a} ← ${x} ${operator} ${y}`);

const count =
  (sign: string): Describe =>
  ({ operands: [operand] }) => ({
    flags: operand === 'Ri' ? '-+++-' : operand === 'A' ? '-++--' : NO_FLAGS,
    operation: `${operand} ← ${operand} ${sign} 1`,
  });

const EFFECTS: Record<Mnemonic, Describe> = {
  MOV: move,
  MOVW: move,
  XCH: exchange,
  XCHW: exchange,
  SWAP: fixed('AH ↔ AL'),
  PUSHW: ({ operands }) => ({ flags: NO_FLAGS, operation: `SP ← SP − 2, then (SP) ← ${operands[0]}` }),
  POPW: ({ operands }) => ({ flags: NO_FLAGS, operation: `${operands[0]} ← (SP), then SP ← SP + 2` }),

  ADDC: add,
  ADDCW: add,
  SUBC: subtract,
  SUBCW: subtract,
  CMP: compare,
  CMPW: compare,
  INC: count('+'),
  INCW: count('+'),
  DEC: count('−'),
  DECW: count('−'),
  MULU: fixed('A ← AL × TL, unsigned'),
  DIVU: fixed('A ← T ÷ AL, and T ← the remainder, unsigned'),
  DAA: fixed('Corrects AL to BCD after an addition', '-++++'),
  DAS: fixed('Corrects AL to BCD after a subtraction', '-+++-'),

  AND: logic('AND'),
  ANDW: logic('AND'),
  OR: logic('OR'),
  ORW: logic('OR'),
  XOR: logic('XOR'),
  XORW: logic('XOR'),
  ROLC: fixed('Rotates AL left through C', '-++-+'),
  RORC: fixed('Rotates AL right through C', '-++-+'),

  SETB: fixed('Bit b of (dir) ← 1'),
  CLRB: fixed('Bit b of (dir) ← 0'),
  SETC: fixed('C ← 1', '----1'),
  CLRC: fixed('C ← 0', '----0'),
  SETI: fixed('I ← 1, which enables interrupts'),
  CLRI: fixed('I ← 0, which masks interrupts'),
  NOP: fixed('No operation'),

  BZ: fixed('Branches if Z = 1 (equal). Also written `BEQ`'),
  BNZ: fixed('Branches if Z = 0 (not equal). Also written `BNE`'),
  BC: fixed('Branches if C = 1 (unsigned less than). Also written `BLO`'),
  BNC: fixed('Branches if C = 0 (unsigned greater or equal). Also written `BHS`'),
  BN: fixed('Branches if N = 1 (negative)'),
  BP: fixed('Branches if N = 0 (positive or zero)'),
  BLT: fixed('Branches if N ≠ V (signed less than)'),
  BGE: fixed('Branches if N = V (signed greater or equal)'),
  BBC: fixed('Branches if bit b of (dir) is 0. Z ← NOT the bit', '--+--'),
  BBS: fixed('Branches if bit b of (dir) is 1. Z ← NOT the bit', '--+--'),
  JMP: ({ operands }) => ({ flags: NO_FLAGS, operation: `PC ← ${operands[0] === 'ext' ? 'ext' : 'A'}` }),
  CALL: fixed('Pushes PC, then PC ← ext'),
  CALLV: fixed('Pushes PC, then PC ← the word in [vector](vectors.md#vector-table) vct'),
  RET: fixed('Pops PC'),
  RETI: fixed('Pops PS, then PC', ALL_FLAGS),
};

export const effectOf = (instruction: Instruction): Effect => EFFECTS[instruction.mnemonic](instruction);
