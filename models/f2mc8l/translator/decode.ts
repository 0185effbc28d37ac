import { INSTRUCTIONS, signed, type Instruction } from '../instructions';

/** An instruction at its place in ROM. */
export interface Decoded {
  readonly instruction: Instruction;
  readonly address: number;
  readonly next: number;
  /** The bytes after the opcode. */
  readonly first: number;
  readonly second: number;
  /** Where a branch, a jump or a call leads, if the instruction itself says so. */
  readonly target: number | undefined;
}

export function decode(cells: Int16Array, romStart: number, address: number): Decoded | undefined {
  const instruction = address >= romStart ? INSTRUCTIONS[cells[address]] : undefined;
  if (instruction === undefined || address + 3 > cells.length) return undefined;
  const { mnemonic, operands, bytes } = instruction;
  const [first, second] = [cells[address + 1], cells[address + 2]];
  const next = (address + bytes) & 0xffff;
  const absolute = (mnemonic === 'JMP' || mnemonic === 'CALL') && operands[0] === 'ext';
  const relative = operands.includes('rel')
    ? (next + signed(cells[address + bytes - 1])) & 0xffff
    : undefined;
  return { instruction, address, next, first, second, target: absolute ? (first << 8) | second : relative };
}
