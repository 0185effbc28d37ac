import { InvalidArgumentError, Option, type Command } from 'commander';
import { CHIP_FLAGS, objectionTo, PART_FLAG } from './shipped-models';
import type { ChipOptions, ChipSetting, ChipSwitch, ValueKind } from './shipped-models';
import { parseAddress, parseFrequency, parseInteger, parseList, parseNumber, parseVolts } from './values';

export type { ChipOptions };

const names = (text: string, earlier: unknown) => [
  ...(Array.isArray(earlier) ? earlier : []),
  ...parseList(text.toUpperCase()),
];

const PARSERS: Record<ValueKind, (text: string, earlier: unknown) => unknown> = {
  word: (text) => text,
  name: (text) => text.toUpperCase(),
  names,
  number: parseNumber,
  frequency: parseFrequency,
  volts: parseVolts,
  integer: parseInteger,
};

function settingOption(setting: ChipSetting): Option {
  return new Option(setting.flags, setting.about)
    .conflicts(setting.conflicts ?? [])
    .argParser((text, earlier) => {
      const value = setting.words?.get(text.toLowerCase()) ?? PARSERS[setting.value](text, earlier);
      const objection = objectionTo(setting, value);
      if (objection !== undefined) throw new InvalidArgumentError(`${objection}.`);
      return value;
    });
}

export const partOption = (): Option => settingOption(PART_FLAG);

export const addressOption = (): Option =>
  new Option(
    '--address <address>',
    'the load address of a raw binary (default: it ends at 0xFFFF)',
  ).argParser(parseAddress);

/** With both forms declared, commander gives neither a default, so we can tell whether one was given. */
const switchOptions = ({ name, without }: ChipSwitch) => [
  new Option(`--${name}`).hideHelp(),
  new Option(`--no-${name}`, without),
];

const chipOptions = (): Option[] => [
  ...CHIP_FLAGS.flatMap((flag) => ('flags' in flag ? settingOption(flag) : switchOptions(flag))),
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
