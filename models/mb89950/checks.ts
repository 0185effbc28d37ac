import type { BusFault } from 'pinwave';
import type { CpuCheck } from '../f2mc8l/cpu/cpu';
import { hex } from '../f2mc8l/hex';

/** The codes of the chip's diagnostics. They stay the same from release to release. */
export type CheckCode =
  | CpuCheck
  | 'write-only-modify'
  | 'vacant-address'
  | 'unmapped-address'
  | 'rom-write'
  | 'uninitialised-read'
  | 'request-still-set'
  | 'changed-while-running'
  | 'floating-input'
  | 'uncertain-input'
  | 'segment-mask'
  | 'stop-with-display'
  | 'tbtc-layout';

/** Reports a mistake of the instruction under way. */
export type Check = (code: CheckCode, message: string) => void;

const IO_END = 0x80;

export function describeBusFault(fault: BusFault, address: number, register?: string): Parameters<Check> {
  const at = `${hex(address)}H`;
  switch (fault) {
    case 'unmapped':
      return address < IO_END
        ? ['vacant-address', `No register may be accessed at ${at}`]
        : ['unmapped-address', `This part has no memory at ${at}`];
    case 'rom-write':
      return [fault, `A write to ROM at ${at} has no effect`];
    case 'uninitialised-read':
      return [fault, `RAM at ${at} is read before it was ever written`];
    case 'write-only-modify':
      return [
        fault,
        `SETB and CLRB cannot read what was written to ${register ?? at}, and spoil its other bits`,
      ];
  }
}
