import type { MB89950 } from 'pinwave/mb89950';
import { C, H, I, IL, N, REGISTER_BANKS, V, Z } from '../../../models/f2mc8l/cpu/registers';
import { memoryMapOf } from '../../../models/mb89950/variants';
import type { CpuRegister } from '../../workbench/protocol';
import type { Target } from '../../workbench/session/adapters';
import { listingOf } from './listing';

const BANK_SIZE = 8;

function cpuRegisters(chip: MB89950): CpuRegister[] {
  const { pc, a, t, ix, ep, sp, ps } = chip.cpu.registers;
  const bank = ps >> 11;
  const sized = (bits: number, values: Record<string, number>) =>
    Object.entries(values).map(([name, value]) => ({ name, value, bits }));
  const flags = (masks: Record<string, number>) =>
    Object.entries(masks).map(([name, mask]) => ({ name, value: (ps & mask) / (mask & -mask), bits: 2 }));
  const general = chip.dump(REGISTER_BANKS + BANK_SIZE * bank, BANK_SIZE);
  return [
    ...sized(16, { PC: pc, A: a, T: t, PS: ps, IX: ix, EP: ep, SP: sp }),
    ...sized(5, { RP: bank }),
    ...flags({ H, I, IL, N, Z, V, C }),
    ...general.map((value, n) => ({ name: `R${n}`, value, bits: 8 })),
  ];
}

export const targetOf = (chip: MB89950): Target => ({
  chip,
  symbols: chip.firmware.symbols,
  registers: chip.registers,
  ramStart: memoryMapOf(chip.configuration.part).ram.start,
  access$: chip.cpu.access$,
  reaches: (address) => chip.reaches(address),
  dump: (start, length) => chip.dump(start, length),
  cpuRegisters: () => cpuRegisters(chip),
  listing: () => listingOf(chip.firmware),
});
