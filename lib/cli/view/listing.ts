import { basename } from 'node:path';
import { readFirmwareFile, type Firmware } from 'pinwave';
import { disassemble } from 'pinwave/mb89950';
import type { ListingRow } from '../../workbench/protocol';

/** The disassembler ends an instruction's row with its address and bytes. */
const INSTRUCTION = /; ([\dA-F]{4}) ((?: [\dA-F]{2})+)$/;

function disassemblyOf(firmware: Firmware): ListingRow[] {
  return disassemble(firmware)
    .split('\n')
    .map((row) => {
      const address = INSTRUCTION.exec(row)?.[1];
      return address
        ? { text: row.replace(INSTRUCTION, ';$2'), address: parseInt(address, 16) }
        : { text: row };
    });
}

async function textOf(file: string): Promise<string | undefined> {
  const content = await readFirmwareFile(file).catch(() => undefined);
  return content && 'text' in content ? content.text : undefined;
}

/** The whole file, or just its instructions if the source came from no file. */
async function sourceOf({ lines, files }: Firmware, file: string): Promise<ListingRow[]> {
  const own = [...lines].filter(([, source]) => source.file === file);
  const text = files.includes(file) ? await textOf(file) : undefined;
  if (text === undefined) return own.map(([address, { line, text }]) => ({ address, line, text }));
  const addresses = new Map(own.map(([address, { line }]) => [line, address]));
  const rows = text.trimEnd().split(/\r\n|\r|\n/);
  return rows.map((text, index) => ({ text, line: index + 1, address: addresses.get(index + 1) }));
}

/** The source where there is any, or else a disassembly. */
export async function listingOf(firmware: Firmware): Promise<ListingRow[]> {
  const files = [...new Set([...firmware.lines.values()].map(({ file }) => file))];
  if (files.length === 0) return disassemblyOf(firmware);
  const sources = await Promise.all(files.map((file) => sourceOf(firmware, file)));
  return sources.flatMap((rows, n) => [{ text: basename(files[n]), heading: true }, ...rows]);
}
