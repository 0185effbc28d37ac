import type { AddressRange } from 'pinwave';
import { BYTE, type Width } from '../cpu/alu';
import { isInMemory } from '../cpu/operands';
import { FIRST_PAGE_END } from '../cpu/ram-backup';
import { REGISTER_BANKS, REGISTER_BANKS_END } from '../cpu/registers';
import { signed, type Operand } from '../instructions';
import type { Decoded } from '../decode';
import { packFlags } from './flags';

/**
 * JavaScript for an instruction's operands. Whatever is not plain RAM or ROM makes the code leave, before
 * the instruction has changed anything, so that the interpreter can run it in step with the kernel.
 */
export class OperandSource {
  constructor(
    readonly decoded: Decoded,
    readonly width: Width,
    private readonly ram: AddressRange,
    private readonly namesRegister: boolean,
  ) {}

  /** Statements that put the operand's value into a variable. */
  get(variable: string, operand: Operand): string {
    if (!isInMemory(operand)) return `${variable} = ${this.value(operand)};`;
    if (this.namesRegister) return `${variable} = input;`;
    const fetch = this.width === BYTE ? 'cells[p]' : 'cells[p] << 8 | cells[p + 1 & 0xffff]';
    const locate = operand === 'Ri' ? this.inBank() : `p = ${this.address(operand)};`;
    return `${locate} ${variable} = ${fetch}; if (${variable} < 0) break run;`;
  }

  set(operand: Operand, value: string): string {
    if (operand === 'Ri') return this.store(this.inBank(), value, BYTE);
    if (isInMemory(operand)) {
      return this.store(this.inRam(this.address(operand), this.width === BYTE ? 1 : 2), value, this.width);
    }
    const name = operand.toLowerCase();
    return this.width === BYTE ? `${name} = ${name} & 0xff00 | ${value};` : `${name} = ${value};`;
  }

  push(value: string | number): string {
    return `${this.store(this.inRam('sp - 2', 2), String(value), 0xffff)} sp = p;`;
  }

  /** Pops a word into each temporary, or none at all. */
  pop(...temporaries: string[]): string {
    const bytes = 2 * temporaries.length;
    const fetches = temporaries.map(
      (name, n) =>
        `${name} = cells[p + ${2 * n}] << 8 | cells[p + ${2 * n + 1}]; if (${name} < 0) break run;`,
    );
    return `${this.inRam('sp', bytes)} ${fetches.join(' ')} sp += ${bytes};`;
  }

  /** As `inRam` for R0 to R7, without the checks that no bank can fail. */
  private inBank(): string {
    const { start, end } = this.ram;
    const below = start > REGISTER_BANKS ? `if (p < ${start}) break run;` : '';
    const above = end < REGISTER_BANKS_END ? `if (p >= ${end}) break run;` : '';
    return `p = ${this.address('Ri')}; ${below} ${above}`;
  }

  /** `locate` puts the address into `p`, and leaves unless it lies in RAM. */
  private store(locate: string, value: string, width: Width): string {
    const bytes = width === BYTE ? [value] : [`(${value}) >> 8`, `(${value}) & 0xff`];
    const writes = bytes.map((byte, offset) => {
      const backUp = this.ram.end > FIRST_PAGE_END ? `state.ramBackup.beforeWrite(p + ${offset});` : '';
      return `${backUp} cells[p + ${offset}] = ${byte};`;
    });
    return `${locate} ${writes.join(' ')}`;
  }

  private inRam(address: string, bytes: number): string {
    return `p = ${address}; if (p < ${this.ram.start} || p > ${this.ram.end - bytes}) break run;`;
  }

  private value(operand: Operand): string {
    if (operand.startsWith('#')) return String(this.field(operand));
    if (operand === 'PC') return String(this.decoded.next);
    if (operand === 'PS') return packFlags();
    return this.width === BYTE ? `${operand.toLowerCase()} & 0xff` : operand.toLowerCase();
  }

  private address(operand: Operand): string {
    const { instruction, dataAddress } = this.decoded;
    if (operand === '@IX+off') return `ix + ${signed(this.field(operand))} & 0xffff`;
    if (operand === 'Ri') return `(ps >> 8) + ${REGISTER_BANKS + (instruction.opcode & 7)}`;
    return operand === '@EP' ? 'ep' : operand === '@A' ? 'a' : String(dataAddress);
  }

  private field(operand: Operand): number {
    const { instruction, fields } = this.decoded;
    return fields[instruction.operands.indexOf(operand)].value;
  }
}
