import { C, H, N, V, Z, type Registers } from './registers';

/** The mask of an operand's bits. */
export type Width = typeof BYTE | typeof WORD;
export const BYTE = 0xff;
export const WORD = 0xffff;

const signOf = (width: Width) => width ^ (width >> 1);

const signAndZero = (value: number, width: Width) => (value & signOf(width) ? N : 0) | (value === 0 ? Z : 0);

/** Sets N and Z. */
export function test(r: Registers, value: number, width: Width): number {
  r.setFlags(N | Z, signAndZero(value, width));
  return value;
}

/** Sets N and Z, and clears V. */
export function logical(r: Registers, value: number, width: Width): number {
  r.setFlags(N | Z | V, signAndZero(value, width));
  return value;
}

/** Assumed: every addition, subtraction and comparison takes H from bit 3, word forms included. */
const ARITHMETIC = H | N | Z | V | C;

export function add(
  r: Registers,
  x: number,
  y: number,
  carry: number,
  width: Width,
  flags = ARITHMETIC,
): number {
  const sum = x + y + carry;
  return conclude(r, sum, x ^ y ^ sum, ~(x ^ y) & (x ^ sum), width, flags);
}

export function subtract(
  r: Registers,
  x: number,
  y: number,
  borrow: number,
  width: Width,
  flags = ARITHMETIC,
): number {
  const difference = x - y - borrow;
  return conclude(r, difference, x ^ y ^ difference, (x ^ y) & (x ^ difference), width, flags);
}

function conclude(
  r: Registers,
  exact: number,
  carries: number,
  overflows: number,
  width: Width,
  flags: number,
) {
  const result = exact & width;
  const half = carries & 0x10 ? H : 0;
  const overflow = overflows & signOf(width) ? V : 0;
  r.setFlags(flags, half | signAndZero(result, width) | overflow | (exact === result ? 0 : C));
  return result;
}

/** Assumed, as is DAS: the vendor's correction tables were not available. */
export function adjustAfterAdd(r: Registers): void {
  const al = r.a & BYTE;
  const low = r.ps & H || (al & 0x0f) > 9 ? 0x06 : 0;
  const high = r.ps & C || al > 0x99 ? 0x60 : 0;
  r.setAL(add(r, al, low | high, 0, BYTE, N | Z | V));
  r.setFlags(C, high ? C : 0);
}

export function adjustAfterSubtract(r: Registers): void {
  const correction = (r.ps & H ? 0x06 : 0) | (r.ps & C ? 0x60 : 0);
  r.setAL(subtract(r, r.a & BYTE, correction, 0, BYTE, N | Z | V));
}

/**
 * Tells whether the quotient fits. Where it does not the chip's result is unpredictable; assumed here are
 * the quotient's low byte, and FFH with the dividend's low byte as remainder for a divisor of zero.
 */
export function divide(r: Registers): boolean {
  const divisor = r.a & BYTE;
  const quotient = Math.floor(r.t / divisor);
  r.a = divisor === 0 ? BYTE : quotient & BYTE;
  r.t = divisor === 0 ? r.t & BYTE : r.t % divisor;
  return quotient <= BYTE;
}
