/** The format of a firmware image: Motorola S-records, Intel HEX or a raw binary. */
export type ImageFormat = 'srecord' | 'hex' | 'binary';

const FOREIGN_SIGNATURES = [
  ['\x7fELF', 'an ELF file; convert it to S-records or Intel HEX'],
  ['PK\x03\x04', 'a ZIP archive; unpack it first'],
  ['\x1f\x8b\x08', 'a gzip archive; unpack it first'],
  ['%PDF-', 'a PDF document'],
  ['{\\rtf', 'an RTF document; save it as plain text'],
  ['\x80\x00\x0a\x03\x02', "a file of Softune's; loadFirmware reads one that has been linked"],
  ['\x89PNG', 'a PNG image'],
  ['GIF87a', 'a GIF image'],
  ['GIF89a', 'a GIF image'],
  ['\xff\xd8\xff\xe0\x00\x10', 'a JPEG image'],
  ['\xff\xd8\xff\xe1', 'a JPEG image'],
  ['\xff\xd8\xff\xdb', 'a JPEG image'],
  ['MZ\x90\x00', 'a Windows program'],
  ['\xcf\xfa\xed\xfe', 'a macOS program'],
  ['\xca\xfe\xba\xbe', 'a Java class or a macOS program'],
  ['\x00asm', 'a WebAssembly module'],
  ['!<arch>\n', 'a library of object files'],
  ['7z\xbc\xaf', 'a 7z archive; unpack it first'],
  ['Rar!\x1a', 'a RAR archive; unpack it first'],
  ['\xfd7zXZ', 'an xz archive; unpack it first'],
  ['\x28\xb5\x2f\xfd', 'a Zstandard archive; unpack it first'],
  ['\xd0\xcf\x11\xe0', 'an Office document or a Windows installer'],
  ['SQLite f', 'an SQLite database'],
] as const;

const EXTENSIONS: readonly (readonly [RegExp, ImageFormat])[] = [
  [/\.(?:mhx|mot|srec|s19|s28|s37)$/i, 'srecord'],
  [/\.(?:hex|ihx|ihex)$/i, 'hex'],
  [/\.(?:bin|rom)$/i, 'binary'],
];

/** A raw binary has no signature of its own, so well-known other files would pass for one. */
export function foreignKindOf(bytes: Uint8Array): string | undefined {
  const start = String.fromCharCode(...bytes.subarray(0, 8));
  if (/^(?:\xff\xfe\0\0[\s!-~]\0\0\0|\0\0\xfe\xff\0\0\0[\s!-~])/.test(start))
    return 'UTF-32 text; save it as UTF-8';
  const textAt = (offset: number) => String.fromCharCode(...bytes.subarray(offset, offset + 5));
  if (/^BZh\d1AY&/.test(start)) return 'a bzip2 archive; unpack it first';
  if (start.startsWith('RIFF') && /^(?:WAVE|AVI |WEBP)/.test(textAt(8))) return 'a sound, a film or an image';
  if (textAt(257) === 'ustar') return 'a tar archive; unpack it first';
  return FOREIGN_SIGNATURES.find(([signature]) => start.startsWith(signature))?.[1];
}

export const formatByExtension = (path: string): ImageFormat | undefined =>
  EXTENSIONS.find(([pattern]) => pattern.test(path))?.[1];

/** Tolerates a few damaged characters. Erased bytes, FF, decode as a y with two dots. */
function isText(text: string): boolean {
  const share = (others: RegExp) => text.replace(others, '').length / text.length;
  const ascii = share(/[^ -~\t\n]+/g);
  const junk = 1 - share(/(?:(?!\s)\p{C}|[\xff\ufffd])+/gu);
  if (junk === 0) return ascii >= 0.5 || text.includes('\n');
  return junk <= 0.05 && ascii >= 0.5 && text.includes('\n');
}

/**
 * A damaged image must still count as one, or its characters would run as code.
 * A program that merely contains an end record, as a boot loader may, must not.
 */
function recordSignOf(text: string, isPlainText: boolean): string | undefined {
  const records = text.replaceAll('\0', '').match(/(?:S\d|:)[0-9A-F]{8,520}/gi) ?? [];
  const inRecords = records.reduce((sum, record) => sum + record.length, 0);
  const wholeLines = text.match(/^(?:S\d|:)[0-9A-F]{24,520}$/gim) ?? [];
  const isMostlyRecords = inRecords > text.replace(/[\0\s]+/g, '').length / 2;
  if (isMostlyRecords || wholeLines.length >= (isPlainText ? 4 : 1)) return records[records.length >> 1];

  const firstLine = isPlainText ? /^(?::|S\d[0-9A-F]{8}|S\d[0-9A-F]*\s*$)/i : /^(?:S\d|:)[0-9A-F]{8}/i;
  return firstLine.exec(text.trimStart())?.[0];
}

/** `text` is the decoded file. */
export function detect(text: string): ImageFormat | 'source' {
  const sample = text.slice(0, 2 ** 17);
  const isPlainText = isText(sample);
  const sign = recordSignOf(sample, isPlainText);
  if (sign) return sign.startsWith(':') ? 'hex' : 'srecord';
  return isPlainText ? 'source' : 'binary';
}
