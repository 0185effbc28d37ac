import { type Firmware, readFirmwareFile } from 'pinwave';
import { assembleFor, type Target } from '../f2mc8l/assembler';
import { AssemblyCache } from '../f2mc8l/assembler/cache';
import { disassembleWith } from '../f2mc8l/disassembler';
import { builtInSymbols } from './symbols';
import { DEFAULT_PART, memoryMapOf, type PartName } from './variants';

export interface AssembleOptions {
  /** What messages call the source. */
  readonly name?: string;
  /** Whose ROM and RAM hold the sections that have no address. MB89953A by default. */
  readonly part?: PartName;
}

export interface LoadOptions extends Pick<AssembleOptions, 'part'> {
  /** Where a raw binary starts. By default it ends at FFFF. */
  readonly address?: number;
}

const targetOf = (part = DEFAULT_PART): Target => ({ ...memoryMapOf(part), builtIns: builtInSymbols() });

/** Assembles source in the manual's dialect or Softune's. Throws one error that lists every mistake. */
export function assemble(source: string, { name = 'inline.asm', part }: AssembleOptions = {}): Firmware {
  return assembleFor(targetOf(part), { name, text: source }).firmware;
}

const cache = new AssemblyCache();

/** As `loadFirmware`, with a listing if the file is source. */
export async function loadWithListing(
  path: string | URL,
  { address, part = DEFAULT_PART }: LoadOptions = {},
): Promise<{ firmware: Firmware; listing?: () => string }> {
  const content = await readFirmwareFile(path, { address });
  if ('segments' in content) return { firmware: content };
  return cache.get(part, content, (source) => assembleFor(targetOf(part), source));
}

/** Loads assembly source, S-records, Intel HEX or a raw binary, told apart by content. */
export async function loadFirmware(path: string | URL, options?: LoadOptions): Promise<Firmware> {
  return (await loadWithListing(path, options)).firmware;
}

/** Source that follows the code from the vectors, and assembles back to the same image. */
export function disassemble(firmware: Firmware): string {
  return disassembleWith(builtInSymbols(), firmware);
}
