import { PinwaveError, type AddressRange } from 'pinwave';

/** The members of the series, which differ in the sizes of ROM and RAM. */
export type PartName = 'MB89951' | 'MB89951A' | 'MB89953' | 'MB89953A' | 'MB89P955' | 'MB89PV950';

export interface MemoryMap {
  readonly rom: AddressRange;
  readonly ram: AddressRange;
}

/** Assumed: the piggyback part's external 32 KB EPROM fills the upper half of the address space. */
const PIGGYBACK_ROM_START = 0x8000;

const memoryMap = (romStart: number, ramStart: number, ramEnd: number): MemoryMap => ({
  rom: { start: romStart, end: 0x10000 },
  ram: { start: ramStart, end: ramEnd },
});

/** From the smallest to the largest. */
export const PARTS: Record<PartName, MemoryMap> = {
  MB89951: memoryMap(0xf000, 0xc0, 0x140),
  MB89951A: memoryMap(0xf000, 0xc0, 0x140),
  MB89953: memoryMap(0xe000, 0x80, 0x180),
  MB89953A: memoryMap(0xe000, 0x80, 0x180),
  MB89P955: memoryMap(0xc000, 0x80, 0x280),
  MB89PV950: memoryMap(PIGGYBACK_ROM_START, 0x80, 0x480),
};

export const DEFAULT_PART: PartName = 'MB89953A';

/** For a name that may have come from untyped code or a command line. */
export function memoryMapOf(part: PartName): MemoryMap {
  if (Object.hasOwn(PARTS, part)) return PARTS[part];
  throw new PinwaveError(
    `Unknown part ${JSON.stringify(part)}; choose one of ${Object.keys(PARTS).join(', ')}`,
  );
}
