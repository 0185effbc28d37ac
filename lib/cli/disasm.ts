import type { Command } from 'commander';
import { PinwaveError, readFirmwareFile } from 'pinwave';
import { addressOption } from './chip-options';
import { disassemble, loadFirmware, parseNames } from './shipped-models';
import { warn } from './terminal';
import { parseAddress, parseList, repeatable, type Place } from './values';

interface DisasmOptions {
  readonly address?: number;
  readonly entry?: readonly Place[];
  readonly names?: string;
}

const parseEntries = (text: string): Place[] =>
  parseList(text).map((each) => (/^\d/.test(each) ? parseAddress(each) : each));

export function addDisasmCommand(program: Command): void {
  program
    .command('disasm')
    .description('disassemble an image into source that assembles to the same bytes')
    .argument('<image>', 'a .abs file, S-records, Intel HEX or a raw binary')
    .option(
      '--entry <address>',
      'add an entry point, as an address or a name (repeatable)',
      repeatable(parseEntries),
    )
    .option('--names <file>', "read names for addresses and bits from lines such as 'main = 0xE012'")
    .addOption(addressOption())
    .action(disasm);
}

async function readNames(path: string) {
  const file = await readFirmwareFile(path);
  if ('segments' in file) throw new PinwaveError(`${path}: this is an image, not a file of names`);
  return parseNames(file);
}

async function disasm(file: string, { address, entry: entries, names }: DisasmOptions): Promise<void> {
  const firmware = await loadFirmware(file, { address });
  warn(firmware.warnings);
  process.stdout.write(
    disassemble(firmware, { entries, names: names === undefined ? undefined : await readNames(names) }),
  );
}
