/**
 * The F2MC-8L instruction table, shared by the CPU, the assembler and the disassembler.
 * docs/reference/instructions.md says which cycle counts are documented, which are confirmed and which are assumed.
 */

export type WordRegister = 'A' | 'T' | 'IX' | 'EP' | 'SP' | 'PS' | 'PC';

/** `Ri`, `dir:b` and `#vct` take their number from the low three bits of the opcode. */
export type Operand =
  WordRegister | '@A' | '@EP' | '@IX+off' | 'Ri' | 'dir' | 'dir:b' | 'ext' | '#d8' | '#d16' | '#vct' | 'rel';

// prettier-ignore
export type Mnemonic =
  | 'MOV' | 'MOVW' | 'XCH' | 'XCHW' | 'SWAP' | 'PUSHW' | 'POPW'
  | 'ADDC' | 'ADDCW' | 'SUBC' | 'SUBCW' | 'CMP' | 'CMPW' | 'INC' | 'INCW' | 'DEC' | 'DECW'
  | 'MULU' | 'DIVU' | 'DAA' | 'DAS' | 'AND' | 'ANDW' | 'OR' | 'ORW' | 'XOR' | 'XORW' | 'ROLC' | 'RORC'
  | 'SETB' | 'CLRB' | 'SETC' | 'CLRC' | 'SETI' | 'CLRI' | 'NOP'
  | 'BNC' | 'BC' | 'BP' | 'BN' | 'BNZ' | 'BZ' | 'BGE' | 'BLT' | 'BBC' | 'BBS'
  | 'JMP' | 'CALL' | 'CALLV' | 'RET' | 'RETI';

export interface Instruction {
  readonly opcode: number;
  readonly mnemonic: Mnemonic;
  /** In written order, which is also the order of their bytes. */
  readonly operands: readonly Operand[];
  readonly bytes: number;
  readonly cycles: number;
}

type Row = readonly [opcode: number, cycles: number, mnemonic: Mnemonic, ...operands: Operand[]];

const withSource = (row: number, mnemonic: Mnemonic): Row[] => [
  [row + 4, 2, mnemonic, 'A', '#d8'],
  [row + 5, 3, mnemonic, 'A', 'dir'],
  [row + 6, 4, mnemonic, 'A', '@IX+off'],
  [row + 7, 3, mnemonic, 'A', '@EP'],
  [row + 8, 3, mnemonic, 'A', 'Ri'],
];

const arithmetic = (row: number, mnemonic: 'CMP' | 'ADDC' | 'SUBC' | 'XOR' | 'AND' | 'OR'): Row[] => [
  [row + 2, 2, mnemonic, 'A'],
  [row + 3, 3, `${mnemonic}W`, 'A'],
  ...withSource(row, mnemonic),
];

const perPointer = (row: (register: WordRegister, n: number) => Row): Row[] =>
  (['SP', 'IX', 'EP'] as const).map(row);

const ROWS: readonly Row[] = [
  ...withSource(0x00, 'MOV'),
  [0x60, 4, 'MOV', 'A', 'ext'],
  [0x92, 3, 'MOV', 'A', '@A'],
  [0x45, 3, 'MOV', 'dir', 'A'],
  [0x46, 4, 'MOV', '@IX+off', 'A'],
  [0x47, 3, 'MOV', '@EP', 'A'],
  [0x48, 3, 'MOV', 'Ri', 'A'],
  [0x61, 4, 'MOV', 'ext', 'A'],
  [0x82, 3, 'MOV', '@A', 'T'],
  [0x85, 4, 'MOV', 'dir', '#d8'],
  [0x86, 5, 'MOV', '@IX+off', '#d8'],
  [0x87, 4, 'MOV', '@EP', '#d8'],
  [0x88, 4, 'MOV', 'Ri', '#d8'],

  [0xe4, 3, 'MOVW', 'A', '#d16'],
  [0xc4, 5, 'MOVW', 'A', 'ext'],
  [0xc5, 4, 'MOVW', 'A', 'dir'],
  [0xc6, 5, 'MOVW', 'A', '@IX+off'],
  [0xc7, 4, 'MOVW', 'A', '@EP'],
  [0x93, 4, 'MOVW', 'A', '@A'],
  [0xd4, 5, 'MOVW', 'ext', 'A'],
  [0xd5, 4, 'MOVW', 'dir', 'A'],
  [0xd6, 5, 'MOVW', '@IX+off', 'A'],
  [0xd7, 4, 'MOVW', '@EP', 'A'],
  [0x83, 4, 'MOVW', '@A', 'T'],
  [0x70, 2, 'MOVW', 'A', 'PS'],
  [0x71, 2, 'MOVW', 'PS', 'A'],
  [0xf0, 2, 'MOVW', 'A', 'PC'],
  ...perPointer((pointer, n) => [0xe1 + n, 2, 'MOVW', pointer, 'A']),
  ...perPointer((pointer, n) => [0xe5 + n, 3, 'MOVW', pointer, '#d16']),
  ...perPointer((pointer, n) => [0xf1 + n, 2, 'MOVW', 'A', pointer]),

  [0x10, 2, 'SWAP'],
  [0x42, 2, 'XCH', 'A', 'T'],
  [0x43, 3, 'XCHW', 'A', 'T'],
  [0xf4, 3, 'XCHW', 'A', 'PC'],
  ...perPointer((pointer, n) => [0xf5 + n, 3, 'XCHW', 'A', pointer]),
  [0x40, 4, 'PUSHW', 'A'],
  [0x41, 4, 'PUSHW', 'IX'],
  [0x50, 4, 'POPW', 'A'],
  [0x51, 4, 'POPW', 'IX'],

  ...arithmetic(0x10, 'CMP'),
  ...arithmetic(0x20, 'ADDC'),
  ...arithmetic(0x30, 'SUBC'),
  ...arithmetic(0x50, 'XOR'),
  ...arithmetic(0x60, 'AND'),
  ...arithmetic(0x70, 'OR'),
  [0x95, 5, 'CMP', 'dir', '#d8'],
  [0x96, 5, 'CMP', '@IX+off', '#d8'],
  [0x97, 4, 'CMP', '@EP', '#d8'],
  [0x98, 4, 'CMP', 'Ri', '#d8'],
  [0xc8, 4, 'INC', 'Ri'],
  [0xd8, 4, 'DEC', 'Ri'],
  [0xc0, 3, 'INCW', 'A'],
  [0xd0, 3, 'DECW', 'A'],
  ...perPointer((pointer, n) => [0xc1 + n, 3, 'INCW', pointer]),
  ...perPointer((pointer, n) => [0xd1 + n, 3, 'DECW', pointer]),
  [0x01, 19, 'MULU', 'A'],
  [0x11, 21, 'DIVU', 'A'],
  [0x02, 2, 'ROLC', 'A'],
  [0x03, 2, 'RORC', 'A'],
  [0x84, 2, 'DAA'],
  [0x94, 2, 'DAS'],

  [0x00, 1, 'NOP'],
  [0x80, 1, 'CLRI'],
  [0x90, 1, 'SETI'],
  [0x81, 1, 'CLRC'],
  [0x91, 1, 'SETC'],
  [0xa0, 4, 'CLRB', 'dir:b'],
  [0xa8, 4, 'SETB', 'dir:b'],

  [0xb0, 5, 'BBC', 'dir:b', 'rel'],
  [0xb8, 5, 'BBS', 'dir:b', 'rel'],
  ...(['BNC', 'BC', 'BP', 'BN', 'BNZ', 'BZ', 'BGE', 'BLT'] as const).map((branch, n): Row => [
    0xf8 + n,
    3,
    branch,
    'rel',
  ]),
  [0x21, 3, 'JMP', 'ext'],
  [0xe0, 2, 'JMP', '@A'],
  [0x31, 6, 'CALL', 'ext'],
  [0xe8, 6, 'CALLV', '#vct'],
  [0x20, 4, 'RET'],
  [0x30, 6, 'RETI'],
];

const OPERAND_BYTES: Partial<Record<Operand, number>> = {
  '@IX+off': 1,
  dir: 1,
  'dir:b': 1,
  '#d8': 1,
  rel: 1,
  ext: 2,
  '#d16': 2,
};

export const operandBytes = (operand: Operand): number => OPERAND_BYTES[operand] ?? 0;

/** The byte of a `rel` or an `@IX+off`. */
export const signed = (byte: number): number => (byte << 24) >> 24;

export const isNumbered = (operand: Operand): boolean =>
  operand === 'Ri' || operand === 'dir:b' || operand === '#vct';

function expand([first, cycles, mnemonic, ...operands]: Row): Instruction[] {
  const bytes = operands.reduce((sum, operand) => sum + operandBytes(operand), 1);
  const length = operands.some(isNumbered) ? 8 : 1;
  return Array.from({ length }, (_, n) => ({ opcode: first + n, mnemonic, operands, bytes, cycles }));
}

const defined = new Map(ROWS.flatMap(expand).map((instruction) => [instruction.opcode, instruction]));

/** By opcode. 44H is the only one that is undefined. */
export const INSTRUCTIONS: readonly (Instruction | undefined)[] = Array.from({ length: 256 }, (_, opcode) =>
  defined.get(opcode),
);

export const CALL_VECTORS = 0xffc0;
export const MODE_BYTE = 0xfffd;
export const RESET_VECTOR = 0xfffe;
/** IRQ0 to IRQ15. Most chips of the family have 12. */
export const MOST_INTERRUPTS = 16;
/** Unused ROM is filled with ones, or by some tools with zeros. */
export const isEmptyVector = (target: number): boolean => target === 0xffff || target === 0;

export const interruptVector = (irq: number): number => 0xfffa - 2 * irq;
