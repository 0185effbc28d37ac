import { InvalidArgumentError, Option, type Command } from 'commander';
import { encodeImage, PinwaveError, type ImageFormat } from 'pinwave';
import { formatByExtension } from '../firmware/detect';
import { recordTypeFor, writeSRecords } from '../firmware/srecord';
import { addressOption, partOption } from './chip-options';
import { prepareOutputs, writeOutputs } from './output-files';
import { loadWithListing, obstaclesToRunning, type LoadOptions } from './shipped-models';
import { repeatable } from './values';
import { printError, UsageError, warn } from './terminal';

interface AsmOptions extends Pick<LoadOptions, 'address' | 'part'> {
  readonly define?: readonly Define[];
  readonly includePath?: readonly string[];
  readonly section?: readonly string[];
  readonly output: string;
  readonly format?: ImageFormat;
  readonly listing?: string;
}

interface Define {
  readonly name: string;
  readonly text: string;
}

function parseDefine(written: string): Define {
  const [, name, text = '1'] = /^([A-Z_]\w*)(?:=(.*))?$/i.exec(written) ?? [];
  if (name) return { name, text };
  throw new InvalidArgumentError('Expected NAME or NAME=TEXT.');
}

export function addAsmCommand(program: Command): void {
  program
    .command('asm')
    .description('assemble and link source, or convert an image')
    .argument('<files...>', 'source files to link, or one image: .abs, S-records, Intel HEX or raw binary')
    .requiredOption('-o, --output <file>', 'the image to write: .mhx, .s19, .s28, .s37, .srec, .hex or .bin')
    .addOption(
      new Option('--format <format>', 'the output format, regardless of the extension').choices([
        'srecord',
        'hex',
        'binary',
      ]),
    )
    .option('-l, --listing <file>', 'also write a listing')
    .option(
      '-D, --define <name[=text]>',
      'define a macro, with the value 1 by default (repeatable)',
      repeatable(parseDefine),
    )
    .option(
      '-I, --include-path <folder>',
      'also search this folder for included files (repeatable)',
      repeatable(String),
    )
    .option(
      '--section <list>',
      "place sections, as in 'CODE+CONST+@INIT=0xE000' (repeatable)",
      repeatable(String),
    )
    .addOption(partOption())
    .addOption(addressOption())
    .action(asm);
}

async function asm(files: string[], options: AsmOptions): Promise<void> {
  const { output, format = formatByExtension(output) } = options;
  if (!format) throw new UsageError(`${output}: end the name in .mhx, .s19, .hex or .bin, or give --format`);

  const { address, part, define = [], includePath: includePaths, section: sections } = options;
  const defines = Object.fromEntries(define.map(({ name, text }) => [name, text]));
  const { firmware, listing } = await loadWithListing(files, {
    address,
    part,
    defines,
    includePaths,
    sections,
  });
  // No error, since the image may be one piece of a ROM.
  warn([...firmware.warnings, ...obstaclesToRunning(firmware, options)]);
  const image =
    format === 'srecord'
      ? writeSRecords(firmware.segments, recordTypeFor(output))
      : encodeImage(firmware, format);
  const outputs: [string, string | Uint8Array][] = [[output, image]];
  if (options.listing) {
    if (!listing) throw new PinwaveError(`${files[0]}: this is an image, and only source has a listing`);
    outputs.push([options.listing, listing()]);
  }
  prepareOutputs({ '--output': output, '--listing': options.listing }, firmware.files);
  writeOutputs(outputs, firmware.files);
  const size = firmware.segments.reduce((sum, { bytes }) => sum + bytes.length, 0);
  printError(`Wrote ${output}: ${size} bytes of code and data`);
}
