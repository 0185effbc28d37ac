import type { Target } from '../../chip/target';
import { readFirmwareFile } from '../../firmware/files';
import type { Firmware } from '../../firmware/firmware';
import { PinwaveError } from '../../kernel/errors';
import type { ListingRow } from '../debug-protocol';

export const basename = (file: string) => file.replace(/^.*[\\/]/, '');

/** A board names its firmware by an absolute path, which crowds a panel and has no place in a report that is shared. */
export const withoutFolders = (targets: readonly Target[], text: string): string =>
  targets
    .flatMap(({ firmware: { name, files } }) => [name, ...files])
    .reduce((short, file) => short.replaceAll(file, () => basename(file)), text);

/** The first instruction at or after a place such as `main.asm:61`. Undefined if the text has another form. */
export function addressOfLine({ lines }: Firmware, place: string): number | undefined {
  const [, file, number] = /^(.+):(\d+)$/.exec(place) ?? [];
  if (file === undefined) return undefined;
  const [first] = [...lines]
    .filter(([, source]) => basename(source.file) === basename(file) && source.line >= Number(number))
    .sort(([a, one], [b, other]) => one.line - other.line || a - b);
  if (first) return first[0];
  throw new PinwaveError(`The firmware has no code in ${file} from line ${number} on`);
}

/** The last label at or before an address. */
export function labelBefore({ labels }: Firmware, address: number): string | undefined {
  return labels.get([...labels.keys()].reduce((best, at) => (at <= address && at > best ? at : best), -1));
}

async function textOf(file: string): Promise<string | undefined> {
  const content = await readFirmwareFile(file).catch(() => undefined);
  return content && 'text' in content ? content.text : undefined;
}

/** The whole file, or just its instructions if the source came from no file. */
async function sourceOf({ lines, files }: Firmware, file: string): Promise<ListingRow[]> {
  const own = [...lines].filter(([, source]) => source.file === file);
  const text = files.includes(file) ? await textOf(file) : undefined;
  const code = new Map<number, { text: string; line: number; address: number; further?: number[] }>();
  for (const [address, { line, text }] of own) {
    const row = code.get(line);
    if (row) (row.further ??= []).push(address);
    else code.set(line, { text, line, address });
  }
  if (text === undefined) return [...code.values()].sort((a, b) => a.line - b.line);
  const rows = text.trimEnd().split(/\r\n|\r|\n/);
  return rows.map((text, index) => ({ ...code.get(index + 1), text, line: index + 1 }));
}

/** The source where there is any, or else the model's disassembly, or else nothing. */
export async function listingOf({ firmware, inspection }: Target): Promise<readonly ListingRow[]> {
  const files = [...new Set([...firmware.lines.values()].map(({ file }) => file))];
  if (files.length === 0) return inspection.disassemble?.() ?? [];
  const sources = await Promise.all(files.map((file) => sourceOf(firmware, file)));
  return sources.flatMap((rows, n) => [{ text: basename(files[n]), heading: true }, ...rows]);
}
