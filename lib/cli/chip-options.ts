import { InvalidArgumentError, Option, type Command } from 'commander';
import type { Frequency } from 'pinwave';
import type { ChipConfiguration, MB89950Options } from 'pinwave/mb89950';
import { configure } from '../../models/mb89950/options';
import { DEFAULT_PART, PARTS } from '../../models/mb89950/variants';
import { imageOf } from '../firmware/firmware';
import { messageOf } from '../kernel/errors';
import { parseAddress, parseFrequency, parseInteger, parseList, parseNumber, parseVolts } from './values';

/** How firmware without a board is loaded and run. It is plain data, so it can cross to a worker. */
export interface ChipOptions extends Partial<ChipConfiguration> {
  /** An outside clock on X0, in place of the crystal. */
  readonly x0?: Frequency;
  /** Where a raw binary starts. */
  readonly address?: number;
}

/** An option that the chip's own rules judge, under the name `key`. */
function setting<T>(
  key: keyof ChipConfiguration,
  flags: string,
  about: string,
  parse: (text: string, earlier?: T) => T,
): Option {
  return new Option(flags, about).argParser((text, earlier?: T) => {
    const value = parse(text, earlier);
    try {
      configure('The chip', { firmware: imageOf('', [], []), [key]: value } as MB89950Options);
    } catch (error) {
      // The rules speak of the library's names, and of values that only it takes.
      const cause = messageOf(error)
        .replace(`The chip: ${key}`, 'It')
        .replace(/, such as .*'external'/, '');
      throw new InvalidArgumentError(`${cause}.`);
    }
    return value;
  });
}

const upperCase = (text: string) => text.toUpperCase();
const names = (text: string, earlier: string[] = []) => [...earlier, ...parseList(upperCase(text))];
const parseGroups = (text: string, earlier?: string[] | 'SEGR') =>
  /^segr$/i.test(text) ? 'SEGR' : /^none$/i.test(text) ? [] : names(text, earlier === 'SEGR' ? [] : earlier);
const parseFill = (text: string) => (text === 'random' ? text : parseInteger(text));

export const partOption = (): Option =>
  setting('part', '--part <name>', `${Object.keys(PARTS).join(', ')} (default: ${DEFAULT_PART})`, upperCase);

export const addressOption = (): Option =>
  new Option('--address <address>', 'where a raw binary starts (default: it ends at 0xFFFF)').argParser(
    parseAddress,
  );

/** With both forms declared, commander gives neither a default, so we can tell whether one was given. */
const onByDefault = (name: string, without: string) => [
  new Option(`--${name}`).hideHelp(),
  new Option(`--no-${name}`, without),
];

const chipOptions = (): Option[] => [
  partOption(),
  setting('clock', '--clock <frequency>', "the crystal's frequency (default: 5MHz)", parseFrequency),
  setting('ppm', '--ppm <error>', "the crystal's error in parts per million", parseNumber),
  setting('clock', '--x0 <frequency>', 'an outside clock on X0, and no crystal', parseFrequency).conflicts([
    'clock',
    'ppm',
  ]),
  setting('vcc', '--vcc <volts>', 'the supply, and V3 (default: 5V)', parseVolts),
  setting('pullUps', '--pull-ups <pins>', 'port 4 pins with a pull-up, such as P40,P42', names),
  setting(
    'segmentPins',
    '--segment-pins <groups>',
    "port pins masked as SEG outputs, such as P00-P07,P16, or 'none' (default: as SEGR selects)",
    parseGroups,
  ),
  ...onByDefault('power-on-reset', 'a chip without power-on reset'),
  ...onByDefault('reset-output', "the chip's own resets do not pull RST low"),
  setting('stabilisation', '--stabilisation <wait>', 'long or short (default: long)', String),
  setting('tbtcLayout', '--tbtc-layout <layout>', 'manual or header (default: manual)', String),
  setting('fill', '--fill <byte>', "undefined RAM and registers: a byte or 'random' (default: 0)", parseFill),
  addressOption(),
];

export function addChipOptions(command: Command): Command {
  for (const option of chipOptions()) command.addOption(option.helpGroup('For firmware without a board:'));
  return command;
}

/** Picks the chip's options out of a command's, with the flags that gave them. */
export function givenChipOptions(options: ChipOptions): { chip: ChipOptions; flags: string[] } {
  const valueOf = (option: Option) => options[option.attributeName() as keyof ChipOptions];
  const given = chipOptions().filter(
    (option) => valueOf(option) !== undefined && option.negate === (valueOf(option) === false),
  );
  return {
    chip: Object.fromEntries(given.map((option) => [option.attributeName(), valueOf(option)])),
    flags: given.map((option) => `--${option.name()}`),
  };
}
