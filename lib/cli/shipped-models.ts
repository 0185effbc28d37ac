// The one file in lib that names the shipped models. Sweep workers load it too, so it does without commander.
import { PinwaveError, type Board, type Firmware, type Frequency, type SerialFormat } from 'pinwave';
import type { UartFormat } from 'pinwave/f2mc8l';
import { loadFirmware, MB89950 } from 'pinwave/mb89950';
import type { ChipConfiguration, LoadOptions, MB89950Options } from 'pinwave/mb89950';
import type { UartTerminal } from 'pinwave/parts';
import { configure } from '../../models/mb89950/options';
import { romImage } from '../../models/mb89950/rom';
import { DEFAULT_PART, PARTS } from '../../models/mb89950/variants';
import { imageOf } from '../firmware/firmware';
import { messageOf } from '../kernel/errors';
import { literal } from '../workbench/source-text';

export { disassemble, loadFirmware, type LoadOptions } from 'pinwave/mb89950';
export { parseNames } from '../../models/f2mc8l/disassembler/names-file';
export { loadWithListing } from '../../models/mb89950/firmware';

const loadParts = () => import('pinwave/parts');

/** The package's entries that hold models, for the loader to share with a user's code. */
export const MODEL_ENTRIES = new Map<string, () => Promise<object>>([
  ['pinwave/f2mc8l', () => import('pinwave/f2mc8l')],
  ['pinwave/mb89950', () => import('pinwave/mb89950')],
  ['pinwave/parts', loadParts],
]);

/** How firmware without a board is loaded and run. It is plain data, so it can cross to a worker. */
export interface ChipOptions extends Partial<ChipConfiguration> {
  /** An outside clock on X0, in place of the crystal. */
  readonly x0?: Frequency;
  /** Where a raw binary starts. */
  readonly address?: number;
}

/** How the command reads the text after a flag. */
export type ValueKind = 'word' | 'name' | 'names' | 'integer' | 'number' | 'frequency' | 'volts';

export interface ChipSetting {
  readonly flags: string;
  readonly about: string;
  readonly value: ValueKind;
  /** Words that stand for a value of another kind. */
  readonly words?: ReadonlyMap<string, unknown>;
  /** The chip's option whose rules judge the value. */
  readonly key: keyof ChipConfiguration;
  readonly conflicts?: string[];
}

/** On unless `--no-NAME` is given. */
export interface ChipSwitch {
  readonly name: string;
  readonly without: string;
}

export const PART_FLAG: ChipSetting = {
  flags: '--part <name>',
  about: `the part number: ${Object.keys(PARTS).join(', ')} (default: ${DEFAULT_PART})`,
  value: 'name',
  key: 'part',
};

// prettier-ignore
export const CHIP_FLAGS: readonly (ChipSetting | ChipSwitch)[] = [
  PART_FLAG,
  { flags: '--clock <frequency>', value: 'frequency', key: 'clock',
    about: "the crystal's frequency (default: 5MHz)" },
  { flags: '--ppm <error>', value: 'number', key: 'ppm',
    about: "the crystal's error in parts per million" },
  { flags: '--x0 <frequency>', value: 'frequency', key: 'clock', conflicts: ['clock', 'ppm'],
    about: 'drive X0 with an external clock instead of a crystal' },
  { flags: '--vcc <volts>', value: 'volts', key: 'vcc',
    about: 'the voltage of VCC and of the LCD supply V3 (default: 5V)' },
  { flags: '--pull-ups <pins>', value: 'names', key: 'pullUps',
    about: 'the port 4 pins that have an internal pull-up, such as P40,P42' },
  { flags: '--segment-pins <groups>', value: 'names', key: 'segmentPins',
    words: new Map<string, unknown>([['segr', 'SEGR'], ['none', []]]),
    about: "the port pins that are LCD segment outputs, such as P00-P07,P16, or 'none' (default: as SEGR selects)" },
  { name: 'power-on-reset', without: 'remove the power-on reset and its start-up wait' },
  { name: 'reset-output', without: "stop the chip's own resets from pulling RST low" },
  { flags: '--stabilisation <wait>', value: 'word', key: 'stabilisation',
    about: 'the start-up wait for the oscillator: long or short (default: long)' },
  { flags: '--tbtc-layout <layout>', value: 'word', key: 'tbtcLayout',
    about: "place TBIF and TBIE as in Fujitsu's 'manual' or C 'header' (default: manual)" },
  { flags: '--fill <byte>', value: 'integer', key: 'fill', words: new Map([['random', 'random']]),
    about: "the byte in undefined RAM and registers at power-on, or 'random' (default: 0)" },
];

/** Why the chip refuses a value, if it does. */
export function objectionTo({ key }: ChipSetting, value: unknown): string | undefined {
  try {
    configure('The chip', { firmware: imageOf('', [], []), [key]: value } as MB89950Options);
    return undefined;
  } catch (error) {
    // The rules speak of the library's names, and of values that only it takes.
    return messageOf(error)
      .replace(`The chip: ${key}`, 'It')
      .replace(/, such as .*'external'/, '');
  }
}

/** Why an image would not run as it is. */
export function obstaclesToRunning(firmware: Firmware, { part = DEFAULT_PART }: LoadOptions): string[] {
  try {
    romImage(firmware, part);
    return [];
  } catch (error) {
    if (error instanceof PinwaveError) return [error.message];
    throw error;
  }
}

/** Firmware on a chip named `mcu`, with only what it needs to run. */
export async function bareChip(
  path: string,
  { address, x0, ...configuration }: ChipOptions,
): Promise<{ board: Board; firmware: Firmware }> {
  const firmware = await loadFirmware(path, { address, part: configuration.part });
  const parts = x0 === undefined ? undefined : await loadParts();
  const board: Board = (sim) => {
    const mcu = new MB89950(sim, 'mcu', { ...configuration, ...(x0 && { clock: 'external' }), firmware });
    const volts = mcu.configuration.vcc;
    if (x0 && parts)
      sim.connect(mcu.pins.X0, new parts.ClockSource(sim, 'x0', { frequency: x0, volts }).pins.out);
    return { mcu };
  };
  return { board, firmware };
}

function objectOf(settings: object): string {
  const given = Object.entries(settings).filter(([, value]) => value !== undefined);
  return given.map(([name, value]) => `, ${name}: ${literal(value)}`).join('');
}

/** The board of `bareChip`, written out for a test beside the firmware. */
export function bareChipSource(fileName: string, { address, x0, ...configuration }: ChipOptions): string[] {
  const url = `new URL(${literal(`./${encodeURIComponent(fileName)}`)}, import.meta.url)`;
  const loading = objectOf({ address, part: configuration.part }).replace(/^,(.*)/s, ', {$1 }');
  const clock = `  sim.connect(mcu.pins.X0, new ClockSource(sim, 'x0', { frequency: ${x0}, volts: mcu.configuration.vcc }).pins.out);`;
  return [
    "import { loadFirmware, MB89950 } from 'pinwave/mb89950';",
    ...(x0 ? ["import { ClockSource } from 'pinwave/parts';"] : []),
    '',
    'async function board(sim: Simulation) {',
    `  const firmware = await loadFirmware(${url}${loading});`,
    `  const mcu = new MB89950(sim, 'mcu', { firmware${objectOf({ ...configuration, ...(x0 && { clock: 'external' }) })} });`,
    ...(x0 ? [clock] : []),
    '  return { mcu };',
    '}',
  ];
}

/** The bare chip cannot know the frequency of `--x0`, but it knows by what its UART divides it. */
export function baudFromX0(format: SerialFormat, x0: Frequency | undefined): number | undefined {
  const { oscillationsPerBit } = format as Partial<UartFormat>;
  return x0 && oscillationsPerBit && x0 / oscillationsPerBit;
}

/** The far end of `--uart`: a terminal whose levels can follow the chip's supply. */
export type Terminal = UartTerminal & { followSupply(volts: number): void };
export type TerminalClass = new (...args: ConstructorParameters<typeof UartTerminal>) => Terminal;

export async function loadTerminal(): Promise<TerminalClass> {
  return class extends (await loadParts()).UartTerminal {
    followSupply(volts: number): void {
      this.setSupply(volts);
    }
  };
}
