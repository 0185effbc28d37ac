import { resolve } from 'node:path';
import { Option, type Command } from 'commander';
import { encodeImage, PinwaveError, type ImageFormat } from 'pinwave';
import type { LoadOptions } from 'pinwave/mb89950';
import { loadWithListing } from '../../models/mb89950/firmware';
import { formatByExtension } from '../firmware/detect';
import { addressOption, partOption } from './chip-options';
import { writeOutputs } from './output-files';
import { printError, UsageError, warn } from './terminal';

interface AsmOptions extends LoadOptions {
  readonly output: string;
  readonly format?: ImageFormat;
  readonly listing?: string;
}

export function addAsmCommand(program: Command): void {
  program
    .command('asm')
    .description('assemble source, or convert an image')
    .argument('<file>', 'assembly source, S-records, Intel HEX or a raw binary')
    .requiredOption('-o, --output <file>', 'the image: .mhx, .s19, .s28, .srec, .hex or .bin')
    .addOption(
      new Option('--format <format>', 'whatever the extension').choices(['srecord', 'hex', 'binary']),
    )
    .option('-l, --listing <file>', 'also write a listing')
    .addOption(partOption())
    .addOption(addressOption())
    .action(asm);
}

async function asm(file: string, options: AsmOptions): Promise<void> {
  const { output, format = formatByExtension(output) } = options;
  if (!format) throw new UsageError(`${output}: end the name in .mhx, .s19, .hex or .bin, or give --format`);
  if (options.listing && resolve(options.listing) === resolve(output)) {
    throw new UsageError(`${output}: the image and the listing need a file each`);
  }

  const { firmware, listing } = await loadWithListing(file, options);
  warn(firmware.warnings);
  const outputs: [string, string | Uint8Array][] = [[output, encodeImage(firmware, format)]];
  if (options.listing) {
    if (!listing) throw new PinwaveError(`${file}: this is an image, and only source has a listing`);
    outputs.push([options.listing, listing()]);
  }
  writeOutputs(outputs, firmware.files);
  const size = firmware.segments.reduce((sum, { bytes }) => sum + bytes.length, 0);
  printError(`Wrote ${output}: ${size} bytes of code and data`);
}
