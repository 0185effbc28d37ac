import { checkOptions, option, type Firmware, type OptionRules } from 'pinwave';
import { BUILD_OPTIONS, type BuildOptions } from '../f2mc8l/assembler';
import { HINTS, type DisassemblyHints } from '../f2mc8l/disassembler';
import * as family from '../f2mc8l/toolchain';
import { MB89950 } from './mb89950';
import { DEFAULT_PART, memoryMapOf, type PartName } from './variants';

/** How `assemble` builds its source. */
export interface AssembleOptions extends BuildOptions {
  /** What messages call the source. */
  readonly name?: string;
  /** Whose ROM and RAM hold the sections that have no address. MB89953A by default. */
  readonly part?: PartName;
}

/** How `loadFirmware` reads and builds its files. */
export interface LoadOptions extends Pick<AssembleOptions, 'part'>, family.FileOptions {}

const ASSEMBLE_OPTIONS: OptionRules<AssembleOptions> = {
  name: option.text,
  part: option.text,
  ...BUILD_OPTIONS,
};
const LOAD_OPTIONS: OptionRules<LoadOptions> = { ...family.FILE_OPTIONS, part: option.text };

/** Softune defines a macro for the part, by which its register definitions choose. */
const forPart = <Options extends AssembleOptions>({ part = DEFAULT_PART, ...options }: Options) => ({
  ...options,
  chip: MB89950,
  ...memoryMapOf(part),
  defines: { [`__CPU_${part}__`]: 1, ...options.defines },
});

/** Assembles source in the manual's dialect, Softune's or that of ASxxxx. Throws one error that lists every mistake. */
export function assemble(source: string, options: AssembleOptions = {}): Firmware {
  return family.assemble(source, forPart(checkOptions('assemble', options, ASSEMBLE_OPTIONS)));
}

/** As `loadFirmware`, with a listing if the file is source. */
export const loadWithListing = async (path: family.FirmwarePaths, options: LoadOptions = {}) =>
  family.loadWithListing(path, forPart(options));

/**
 * Loads assembly source, Softune's `.abs`, S-records, Intel HEX or a raw binary, told apart by content. Several sources
 * are linked.
 */
export async function loadFirmware(path: family.FirmwarePaths, options?: LoadOptions): Promise<Firmware> {
  return (await loadWithListing(path, checkOptions('loadFirmware', options, LOAD_OPTIONS))).firmware;
}

/** Source that follows the code from the vectors, and assembles back to the same image. */
export function disassemble(firmware: Firmware, hints?: DisassemblyHints): string {
  // As the callback of `map`, it is given an index.
  const given = typeof hints === 'number' ? undefined : hints;
  return family.disassemble(firmware, { ...checkOptions('disassemble', given, HINTS), chip: MB89950 });
}
