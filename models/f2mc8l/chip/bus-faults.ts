import { declareDiagnostic, hex, Peripheral, type Bus, type BusFault } from 'pinwave';
import type { F2MC8L } from './f2mc8l';

const WRITE_ONLY_MODIFY = declareDiagnostic({
  code: 'write-only-modify',
  source: 'F²MC-8L family',
  cause: 'SETB or CLRB is used on a write-only register, such as a DDR, COMR, WDTC, SODR or an ILR',
  effect: 'The other bits are written as ones, or for SODR are copied from SIDR',
});

const VACANT_ADDRESS = declareDiagnostic({
  code: 'vacant-address',
  source: 'F²MC-8L family',
  cause: 'The CPU accesses an I/O address, below 0080H, that has no register',
  effect: 'A read returns FF, and a write is ignored',
});

const UNMAPPED_ADDRESS = declareDiagnostic({
  code: 'unmapped-address',
  source: 'F²MC-8L family',
  cause: "The CPU accesses an address outside the part's I/O area, RAM and ROM",
  effect: 'A read returns FF, and a write is ignored',
});

const ROM_WRITE = declareDiagnostic({
  code: 'rom-write',
  source: 'F²MC-8L family',
  cause: 'The firmware writes to ROM',
  effect: 'The write is ignored',
});

const IO_END = 0x80;

/** Hints for the addresses at which a slip in building the chip would leave nothing. */
function likelySlips(chip: F2MC8L, complete: boolean): Map<number, string> {
  const slips = new Map<number, string>();
  const { ram, irqs } = chip.core;
  if (!complete && ram.end % 16 === 15) {
    slips.set(ram.end, `ram.end is the first address past RAM, so it may have to be 0x${hex(ram.end + 1)}`);
  }
  // A stand-in here would leave each level register serving the wrong four IRQs.
  if (!complete && irqs === 12) {
    slips.set(0x7b, 'a chip with 16 IRQs has ILR1 there, and needs interruptController: { irqs: 16 }');
  }
  const chips = chip.sim.descendants().filter((scope) => 'cpu' in scope);
  const onChips = new Set(chips.flatMap((each) => each.descendants()));
  for (const stray of chip.sim.descendants()) {
    if (!(stray instanceof Peripheral) || onChips.has(stray)) continue;
    for (const { name, address } of stray.registers.map(({ declaration }) => declaration)) {
      slips.set(address, `if ${name} of ${stray.path} is meant, give that ${chip.path} as its parent`);
    }
  }
  return slips;
}

/** Gives what to add to the message about an empty address. Unless the model is `complete`, it may have left one out. */
export function vacancyHints(chip: F2MC8L, complete: boolean): (address: number) => string {
  let slips: Map<number, string> | undefined;
  return (address) => {
    const slip = (slips ??= likelySlips(chip, complete)).get(address);
    if (slip) return `; ${slip}`;
    if (complete) return '';
    return `; if the real chip has a register there, add NAME: { address: 0x${hex(address, 2)} } to its StandIns`;
  };
}

export function describeBusFault(
  bus: Bus,
  fault: Exclude<BusFault, 'uninitialised-read'>,
  address: number,
  hintFor: (address: number) => string,
): [code: string, message: string] {
  const at = `${hex(address)}H`;
  switch (fault) {
    case 'unmapped':
      return address < IO_END
        ? [VACANT_ADDRESS, `No register may be accessed at ${at}${hintFor(address)}`]
        : [UNMAPPED_ADDRESS, `This part has no memory at ${at}${hintFor(address)}`];
    case 'rom-write':
      return [ROM_WRITE, `A write to ROM at ${at} has no effect`];
    case 'write-only-modify':
      return [
        WRITE_ONLY_MODIFY,
        `SETB and CLRB cannot read what was written to ${bus.registerAt(address)?.declaration.name ?? at}, and spoil its other bits`,
      ];
  }
}
