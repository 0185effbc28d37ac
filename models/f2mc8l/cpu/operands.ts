import { signed, type Instruction, type Operand } from '../instructions';
import { BYTE, type Width } from './alu';
import type { BusCycles } from './bus-cycles';
import { PS_BITS, REGISTER_BANKS, type Registers } from './registers';

type Get = (r: Registers, bus: BusCycles) => number;

/** Where an operand's value is. */
export interface Place {
  readonly get: Get;
  readonly set: (r: Registers, bus: BusCycles, value: number) => void;
}

function addressOf(operand: Operand, opcode: number): Get | undefined {
  switch (operand) {
    case 'dir':
    case 'dir:b':
      return (_, bus) => bus.first;
    case 'ext':
      return (_, bus) => bus.word;
    case '@IX+off':
      return (r, bus) => (r.ix + signed(bus.first)) & 0xffff;
    case '@EP':
      return (r) => r.ep;
    case '@A':
      return (r) => r.a;
    case 'Ri':
      return (r) => REGISTER_BANKS + (r.ps >> 8) + (opcode & 7);
    default:
      return undefined;
  }
}

export const isInMemory = (operand: Operand): boolean => addressOf(operand, 0) !== undefined;

const WORD_REGISTERS: Partial<Record<Operand, Place>> = {
  A: { get: (r) => r.a, set: (r, _, value) => (r.a = value) },
  T: { get: (r) => r.t, set: (r, _, value) => (r.t = value) },
  IX: { get: (r) => r.ix, set: (r, _, value) => (r.ix = value) },
  EP: { get: (r) => r.ep, set: (r, _, value) => (r.ep = value) },
  SP: { get: (r) => r.sp, set: (r, _, value) => (r.sp = value) },
  PC: { get: (r) => r.pc, set: (r, _, value) => (r.pc = value) },
  PS: { get: (r) => r.ps, set: (r, _, value) => (r.ps = value & PS_BITS) },
};

const BYTE_REGISTERS: Partial<Record<Operand, Place>> = {
  A: { get: (r) => r.a & BYTE, set: (r, _, value) => r.setAL(value) },
  T: { get: (r) => r.t & BYTE, set: (r, _, value) => (r.t = (r.t & 0xff00) | value) },
};

export function placeOf({ opcode }: Instruction, operand: Operand, width: Width): Place {
  const address = addressOf(operand, opcode);
  if (address === undefined) return (width === BYTE ? BYTE_REGISTERS : WORD_REGISTERS)[operand] as Place;
  const area = operand === 'Ri' ? 'bank' : undefined;
  return width === BYTE
    ? {
        get: (r, bus) => bus.read(address(r, bus), area),
        set: (r, bus, value) => bus.write(address(r, bus), value, area),
      }
    : {
        get: (r, bus) => bus.readWord(address(r, bus)),
        set: (r, bus, value) => bus.writeWord(address(r, bus), value),
      };
}

/** An immediate byte is always the instruction's last. */
export function valueOf(instruction: Instruction, operand: Operand, width: Width): Get {
  if (operand === '#d16') return (_, bus) => bus.word;
  if (operand === '#d8') return instruction.bytes === 2 ? (_, bus) => bus.first : (_, bus) => bus.second;
  return placeOf(instruction, operand, width).get;
}
