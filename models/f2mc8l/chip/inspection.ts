import { modulesOf, type CodeRow, type CpuRegister, type Inspection, type SerialConsole } from 'pinwave';
import { C, H, I, IL, N, REGISTER_BANKS, V, Z } from '../cpu/registers';
import { disassembleWith } from '../disassembler';
import { INSTRUCTIONS } from '../instructions';
import { maskedCode } from '../masked-code';
import { NoiseFilter } from '../peripherals/noise-filter';
import { Port } from '../peripherals/port';
import { StandbyControl } from '../peripherals/standby-control';
import { Uart } from '../peripherals/uart/uart';
import { Watchdog } from '../peripherals/watchdog';
import { builtInsOf } from './built-ins';
import { consoleOf } from './console';
import type { F2MC8L } from './f2mc8l';

const ADDRESSES = { code: 0x10000, data: 0x10000 };
const BANK_SIZE = 8;
const PASSIVE_BLOCKS: readonly unknown[] = [NoiseFilter, Port, StandbyControl, Watchdog];
/** The disassembler ends an instruction's row with its address and bytes. */
const INSTRUCTION = /; ([\dA-F]{4}) ((?: [\dA-F]{2})+)$/;

function cpuRegisters(chip: F2MC8L): CpuRegister[] {
  const { pc, a, t, ix, ep, sp, ps } = chip.cpu.registers;
  const bank = ps >> 11;
  const sized = (bits: number, values: Record<string, number>) =>
    Object.entries(values).map(([name, value]) => ({ name, value, bits }));
  const flags = Object.entries({ H, I, IL, N, Z, V, C }).map(([name, mask]) => ({
    name,
    value: (ps & mask) / (mask & -mask),
    bits: mask === IL ? 2 : 1,
  }));
  const general = chip.dump(REGISTER_BANKS + BANK_SIZE * bank, BANK_SIZE);
  return [
    ...sized(16, { PC: pc, A: a, T: t, PS: ps, IX: ix, EP: ep, SP: sp }),
    ...sized(5, { RP: bank }),
    ...flags,
    ...general.map((value, n) => ({ name: `R${n}`, value, bits: 8 })),
  ];
}

function disassemble({ firmware, registers, core }: F2MC8L): CodeRow[] {
  const source = disassembleWith(
    builtInsOf(registers.map(({ declaration }) => declaration)),
    firmware,
    core.irqs,
  );
  return source.split('\n').map((row) => {
    const address = INSTRUCTION.exec(row)?.[1];
    return address
      ? { text: row.replace(INSTRUCTION, ';$2'), address: parseInt(address, 16) }
      : { text: row };
  });
}

/** From the image, since it is asked while translated code runs, which a dump would disturb. */
function isCall({ firmware }: F2MC8L, at: number): boolean {
  const segment = firmware.segments.findLast(({ address }) => address <= at);
  const mnemonic = segment && INSTRUCTIONS[segment.bytes[at - segment.address]]?.mnemonic;
  return mnemonic === 'CALL' || mnemonic === 'CALLV';
}

/** The first UART that has both an input and an output. */
function findConsole(chip: F2MC8L): SerialConsole | undefined {
  for (const uart of modulesOf(chip).filter((block) => block instanceof Uart)) {
    const { si, so } = uart.pads;
    if (si && so) return consoleOf(uart, { rx: si.pin, tx: so.pin });
  }
  return undefined;
}

/** What the tools ask of any chip of the family. */
export const inspectionOf = (chip: F2MC8L, watchdog: Watchdog): Inspection => ({
  part: chip.configuration.part,
  addresses: ADDRESSES,
  ram: chip.core.ram,
  console: findConsole(chip),
  vcc$: chip.core.vcc.value$,
  leastWatchdogMargin$: watchdog.leastMargin$,
  countSteps: (counter) => chip.cpu.countSteps(counter),
  cpuRegisters: () => cpuRegisters(chip),
  disassemble: () => disassemble(chip),
  isCall: (address) => isCall(chip, address),
  passiveBlocks: () => chip.descendants().filter((block) => PASSIVE_BLOCKS.includes(block.constructor)),
  maskedCode: (handlers) =>
    maskedCode(
      chip.firmware,
      handlers.map((name) => chip.interrupts[name].irq),
    ),
});
