/** Bits of PS. Its top five bits are RP, the register bank. */
export const C = 0x01;
export const V = 0x02;
export const Z = 0x04;
export const N = 0x08;
export const IL = 0x30;
export const I = 0x40;
export const H = 0x80;
/** Assumed: bits 10 to 8 read as 0. */
export const PS_BITS = 0xf8ff;

/** Where RP can put R0 to R7. A chip with little RAM lacks the upper banks. */
export const REGISTER_BANKS = 0x100;
export const REGISTER_BANKS_END = 0x200;

/** The CPU's dedicated registers. R0 to R7 are in RAM. */
export interface CpuRegisters {
  /** The program counter. */
  readonly pc: number;
  /** The accumulator. Byte operations use its low half. */
  readonly a: number;
  /** The temporary accumulator, which takes the old value of A at each load. */
  readonly t: number;
  /** The index register. */
  readonly ix: number;
  /** The extra pointer. */
  readonly ep: number;
  /** The stack pointer. */
  readonly sp: number;
  /** The program status: the register bank in bits 15 to 11, and H, I, IL, N, Z, V and C in the low byte. */
  readonly ps: number;
}

export class Registers implements CpuRegisters {
  pc = 0;
  a = 0;
  t = 0;
  ix = 0;
  ep = 0;
  sp = 0;
  ps = 0;

  copy(from: CpuRegisters): void {
    this.pc = from.pc;
    this.a = from.a;
    this.t = from.t;
    this.ix = from.ix;
    this.ep = from.ep;
    this.sp = from.sp;
    this.ps = from.ps;
  }

  /** At power-on. */
  fill(nextByte: () => number): void {
    const word = () => (nextByte() << 8) | nextByte();
    this.copy({ pc: 0, a: word(), t: word(), ix: word(), ep: word(), sp: word(), ps: word() & PS_BITS });
  }

  equals(other: CpuRegisters): boolean {
    return (
      this.pc === other.pc &&
      this.a === other.a &&
      this.t === other.t &&
      this.ix === other.ix &&
      this.ep === other.ep &&
      this.sp === other.sp &&
      this.ps === other.ps
    );
  }

  /** Replaces the flags in `mask`. */
  setFlags(mask: number, flags: number): void {
    this.ps = (this.ps & ~mask) | (flags & mask);
  }

  /** Byte operations keep AH. */
  setAL(byte: number): void {
    this.a = (this.a & 0xff00) | byte;
  }
}
