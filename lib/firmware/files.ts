import { messageOf } from '../kernel/errors';
import { option, type OptionRules } from '../kernel/option-rules';
import { checkOptions } from '../kernel/options';
import { loadHost, type Host } from './file-access';
import { fileError, type Firmware, type FirmwareFile, type SourceFile } from './firmware';
import { LOAD_ADDRESS, MAX_FILE_BYTES, parseImageOrSource, refuseIfTooLarge } from './image';
import { decodeText } from './text';

interface ReadOptions {
  /** Where a raw binary starts. */
  readonly address?: number;
  /** Folders in which to look for an included file that is not beside the one which names it. */
  readonly includePaths?: readonly (string | URL)[];
  /** Reads a format of the chip's own tools. It is asked first, and gives undefined for any other file. */
  readonly parse?: (file: FirmwareFile) => Firmware | undefined;
}

const OPTIONS: OptionRules<ReadOptions> = {
  address: LOAD_ADDRESS,
  includePaths: option.rule(
    'a list of folders',
    (value) => Array.isArray(value) && value.every((each) => typeof each === 'string' || each instanceof URL),
  ),
  parse: option.callback,
};

const CAUSES: Readonly<Record<string, string>> = {
  ENOENT: 'there is no such file',
  ENOTDIR: 'there is no such file',
  EISDIR: 'this is a folder, not a file',
  EACCES: 'permission to read the file is denied',
};

/** Stops just past the limit, even on a pipe or a device, whose size is not known beforehand. */
function readBounded({ fs }: Host, name: string): Uint8Array {
  const descriptor = fs.openSync(name, 'r');
  try {
    const stats = fs.fstatSync(descriptor);
    const buffer = new Uint8Array(Math.min(stats.isFile() ? stats.size : Infinity, MAX_FILE_BYTES) + 1);
    let length = 0;
    for (let count = 1; count > 0 && length < buffer.length; length += count) {
      count = fs.readSync(descriptor, buffer, length, buffer.length - length, null);
    }
    return buffer.subarray(0, length);
  } finally {
    fs.closeSync(descriptor);
  }
}

function read(host: Host, name: string): Uint8Array {
  try {
    return readBounded(host, name);
  } catch (error) {
    throw fileError(name, CAUSES[(error as NodeJS.ErrnoException).code ?? ''] ?? messageOf(error));
  }
}

/** Sources written on DOS or Windows use backslashes, and any case. */
function findIn({ fs, path }: Host, start: string, written: string): string {
  const relative = written.replaceAll('\\', '/');
  if (path.isAbsolute(relative)) return relative;
  return relative.split('/').reduce((folder, part) => {
    const exact = path.join(folder, part);
    try {
      if (fs.existsSync(exact)) return exact;
      return path.join(
        folder,
        fs.readdirSync(folder).find((entry) => entry.toLowerCase() === part.toLowerCase()) ?? part,
      );
    } catch {
      return exact; // Reading it will say what is wrong.
    }
  }, start);
}

function includerFor(host: Host, from: string, folders: readonly string[]): FirmwareFile['include'] {
  return (written) => {
    const places = [host.path.dirname(from), ...folders].map((folder) => findIn(host, folder, written));
    const name = places.find((place) => host.fs.existsSync(place)) ?? places[0];
    const bytes = read(host, name);
    refuseIfTooLarge(name, bytes);
    return { name, text: decodeText(bytes), include: includerFor(host, name, folders) };
  };
}

function nameOf({ url }: Host, path: string | URL): string {
  if (typeof path === 'string' && !path.startsWith('file://')) return path;
  try {
    return url.fileURLToPath(path);
  } catch {
    throw fileError(String(path), 'expected a path or a file: URL');
  }
}

/** Reads an image, or source for a chip's assembler, told apart by content. */
export async function readFirmwareFile(
  path: string | URL,
  options: ReadOptions = {},
): Promise<Firmware | SourceFile> {
  const { address, includePaths = [], parse } = checkOptions('readFirmwareFile', options, OPTIONS);
  const host = await loadHost(String(path), 'give the bytes to parseImage instead');
  const name = nameOf(host, path);
  const folders = includePaths.map((folder) => nameOf(host, folder));
  const missing = folders.find((folder) => !host.fs.existsSync(folder));
  if (missing !== undefined) throw fileError(missing, 'there is no such folder to include from');
  const [bytes, include] = [read(host, name), includerFor(host, name, folders)];
  refuseIfTooLarge(name, bytes);
  const parsed = parse?.({ name, bytes, include });
  if (parsed && address !== undefined) throw fileError(name, 'only a raw binary takes a load address');
  if (parsed) return parsed;
  const content = parseImageOrSource(name, bytes, address);
  return 'segments' in content ? { ...content, files: [name] } : { name, text: content.text, include };
}
