import type { AddressRange } from 'pinwave';
import { BYTE, type Width } from '../cpu/alu';
import { isInMemory } from '../cpu/operands';
import { REGISTER_BANKS } from '../cpu/registers';
import { signed, type Operand } from '../instructions';
import type { Decoded } from './decode';

/**
 * JavaScript for an instruction's operands. Whatever is not plain RAM or ROM makes the code leave, before
 * the instruction has changed anything, so that the interpreter can run it in step with the kernel.
 */
export class OperandSource {
  constructor(
    readonly decoded: Decoded,
    readonly width: Width,
    private readonly ram: AddressRange,
  ) {}

  /** The address that the instruction itself names, if any. */
  get fixedAddress(): number | undefined {
    const { instruction, first, second, target } = this.decoded;
    if (instruction.operands.includes('ext')) return target === undefined ? (first << 8) | second : undefined;
    return instruction.operands.some((operand) => operand.startsWith('dir')) ? first : undefined;
  }

  /** Statements that put the operand's value into a variable. */
  get(variable: string, operand: Operand): string {
    if (!isInMemory(operand)) return `${variable} = ${this.value(operand)};`;
    const fetch = this.width === BYTE ? 'cells[p]' : 'cells[p] << 8 | cells[p + 1 & 0xffff]';
    const outside = operand === 'Ri' ? ` || p >= ${this.ram.end}` : '';
    return `p = ${this.address(operand)}; ${variable} = ${fetch}; if (${variable} < 0${outside}) break run;`;
  }

  set(operand: Operand, value: string): string {
    if (isInMemory(operand)) return this.store(this.address(operand), value, this.width);
    const name = operand.toLowerCase();
    return this.width === BYTE ? `${name} = ${name} & 0xff00 | ${value};` : `${name} = ${value};`;
  }

  push(value: string | number): string {
    return `${this.store('sp - 2', String(value), 0xffff)} sp = p;`;
  }

  pop(variable: string): string {
    const fetch = `x = cells[p] << 8 | cells[p + 1]; if (x < 0) break run;`;
    return `${this.inRam('sp', 2)} ${fetch} sp += 2; ${variable} = x;`;
  }

  private store(address: string, value: string, width: Width): string {
    return width === BYTE
      ? `${this.inRam(address, 1)} cells[p] = ${value};`
      : `${this.inRam(address, 2)} cells[p] = (${value}) >> 8; cells[p + 1] = (${value}) & 0xff;`;
  }

  private inRam(address: string, bytes: number): string {
    return `p = ${address}; if (p < ${this.ram.start} || p > ${this.ram.end - bytes}) break run;`;
  }

  private value(operand: Operand): string {
    const { instruction, first, second, next } = this.decoded;
    if (operand === '#d8') return String(instruction.bytes === 2 ? first : second);
    if (operand === '#d16') return String((first << 8) | second);
    if (operand === 'PC') return String(next);
    return this.width === BYTE ? `${operand.toLowerCase()} & 0xff` : operand.toLowerCase();
  }

  private address(operand: Operand): string {
    const { instruction, first } = this.decoded;
    if (operand === '@IX+off') return `ix + ${signed(first)} & 0xffff`;
    if (operand === 'Ri') return `(ps >> 8) + ${REGISTER_BANKS + (instruction.opcode & 7)}`;
    return operand === '@EP' ? 'ep' : operand === '@A' ? 'a' : String(this.fixedAddress);
  }
}
