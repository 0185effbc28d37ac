import type { Bus } from 'pinwave';
import { INSTRUCTIONS, interruptVector, MODE_BYTE, RESET_VECTOR } from '../instructions';
import type { Instruction, Mnemonic } from '../instructions';
import { BYTE, WORD } from './alu';
import { isInMemory } from './operands';
import { OPERATIONS, widthOf, type Operation } from './operations';
import { I, IL, type Registers } from './registers';

/** What the CPU does between two chances to take an interrupt. */
export interface Step {
  readonly kind: 'instruction' | 'interrupt' | 'reset';
  readonly bytes: number;
  readonly cycles: number;
  /** Assumed, after the documented SETB: they fill the cycles before the last, which fetches the next opcode. */
  readonly accesses: number;
  readonly operation: Operation;
}

export const INTERRUPT_ENTRY_CYCLES = 9;
/** Assumed: the mode byte, the two bytes of the vector, and the first opcode. */
const MODE_FETCH_CYCLES = 4;
/** Assumed: opcode 44H does nothing. */
const UNDEFINED_OPCODE_CYCLES = 1;

// prettier-ignore
const ACCESSES: Partial<Record<Mnemonic, number>> = {
  JMP: 0, CALL: 2, RET: 2, PUSHW: 2, POPW: 2, CALLV: 4, RETI: 4, INC: 2, DEC: 2, SETB: 2, CLRB: 2,
};

function instructionStep(instruction: Instruction): Step {
  const { mnemonic, operands, bytes, cycles } = instruction;
  const operandBytes = widthOf(instruction) === WORD ? 2 : 1;
  const accesses = ACCESSES[mnemonic] ?? (operands.some(isInMemory) ? operandBytes : 0);
  return { kind: 'instruction', bytes, cycles, accesses, operation: OPERATIONS[mnemonic](instruction) };
}

const UNDEFINED_STEP: Step = {
  kind: 'instruction',
  bytes: 1,
  cycles: UNDEFINED_OPCODE_CYCLES,
  accesses: 0,
  operation: (_, bus) => (bus.notice = 'undefined-opcode'),
};

/** By opcode. */
export const INSTRUCTION_STEPS: readonly Step[] = INSTRUCTIONS.map((instruction) =>
  instruction ? instructionStep(instruction) : UNDEFINED_STEP,
);

export const RETI_STEP = INSTRUCTION_STEPS[INSTRUCTIONS.findIndex((entry) => entry?.mnemonic === 'RETI')];

/** Its two operand bytes are the request's number and its level. */
export const INTERRUPT_STEP: Step = {
  kind: 'interrupt',
  bytes: 0,
  cycles: INTERRUPT_ENTRY_CYCLES,
  accesses: 6,
  operation: (r, bus) => {
    bus.push(r, r.pc);
    bus.push(r, r.ps);
    r.pc = bus.readWord(interruptVector(bus.first));
    r.setFlags(IL, bus.second << 4);
    bus.notice = 'interrupt';
  },
};

/** The whole of `INTERRUPT_STEP` without its bus cycles, if the frame lies in RAM and the vector in ROM. It keeps no backup of RAM, so it is not for a CPU that speculates. */
export function enterAtOnce(r: Registers, bus: Bus, irq: number, level: number): boolean {
  const { cells } = bus;
  const vector = interruptVector(irq);
  const handler = (cells[vector] << 8) | cells[vector + 1];
  const frame = r.sp - 4;
  if (handler < 0 || frame < bus.ram.start || r.sp > bus.ram.end) return false;
  cells[frame] = r.ps >> 8;
  cells[frame + 1] = r.ps & BYTE;
  cells[frame + 2] = r.pc >> 8;
  cells[frame + 3] = r.pc & BYTE;
  bus.disturbed = true;
  r.sp = frame;
  r.pc = handler;
  r.setFlags(IL, level << 4);
  return true;
}

export const RESET_STEP: Step = {
  kind: 'reset',
  bytes: 0,
  cycles: MODE_FETCH_CYCLES,
  accesses: 3,
  operation: (r, bus) => {
    bus.read(MODE_BYTE);
    r.pc = bus.readWord(RESET_VECTOR);
    r.setFlags(I | IL, IL);
    bus.notice = 'reset';
  },
};
