import { checkOptions, checkValue, option, Peripheral, PinwaveError } from 'pinwave';
import type { OptionRules, Scope } from 'pinwave';
import { objectOf } from '../chip/options';

/** A register, or a row of them, that stores what is written and does nothing. */
export interface StandIn {
  /** Where the register lies. */
  readonly address: number;
  /** Makes that many, numbered from 0 after the name. */
  readonly length?: number;
  /** What it holds after a reset: 0 by default. */
  readonly reset?: number;
  /** What it reads as, whatever is written. */
  readonly reads?: number;
  /** The bits that always read as 1, such as one that says "ready". */
  readonly ones?: number;
  /** The bits that always read as 0, such as one that says "busy". */
  readonly zeros?: number;
}

const BYTE = option.whole({ min: 0, max: 0xff });
const TABLE = objectOf('an object with each register under its name, such as { SYCC: { address: 0x07 } }');
const RULES: OptionRules<StandIn> = {
  address: option.required(option.whole({ min: 0, max: 0xffff })),
  length: option.whole({ min: 1, max: 0x1000 }),
  reset: BYTE,
  reads: BYTE,
  ones: BYTE,
  zeros: BYTE,
};

/** Registers in place of blocks that are not modelled, so that firmware gets past setting them up. */
export class StandIns extends Peripheral {
  constructor(chip: Scope, name: string, registers: Readonly<Record<string, StandIn>>) {
    super(chip, name);
    for (const entry of Object.entries(checkValue(this, 'the registers', registers, TABLE)))
      this.add(...entry);
  }

  private add(name: string, standIn: StandIn): void {
    const who = `${this.path}.${name}`;
    const { address, length, reset, reads, ones = 0, zeros = 0 } = checkOptions(who, standIn, RULES);
    if (ones & zeros || (reads !== undefined && ones | zeros)) {
      throw new PinwaveError(`${who}: a bit can be fixed by only one of reads, ones and zeros`);
    }
    const fields = { DATA: { bit: 0, width: 8, reset, about: 'What was last written' } };
    for (let n = 0; n < (length ?? 1); n++) {
      const register = this.register(
        { name: length === undefined ? name : name + n, address: address + n, about: 'A stand-in', fields },
        { sample: (): number => reads ?? (register.value | ones) & ~zeros, afterRead: () => false },
      );
    }
  }
}
