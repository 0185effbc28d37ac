import { hex, type FieldDeclaration, type RegisterDeclaration } from 'pinwave';
import { idleChip } from './idle-chip';
import { code, table } from './markdown';

const INTRODUCTION = `# MB89950 registers

This page lists the I/O registers of the MB89950 and their bits. [Programming the peripherals](peripherals.md) shows how
they work together, and [Register access modes](kernel.md#registers) explains the Access column. Addresses and bit
positions are documented, but most reset values and selector codes are [assumed](accuracy.md). TBTC is shown in the
hardware manual's layout.

The assembler knows the name of each register and each one-bit field, and every name in parentheses. Addresses are
hexadecimal. In a reset value, \`-\` is an unused bit and \`X\` is undefined: it takes the chip's
[\`fill\` option](chip.md#options) at power-on and keeps its value through other resets. Where a field lists several
settings without their codes, the codes count up from 0.`;

/** The 21 bytes of display RAM are alike, so they get one row, which leads to the LCD's page. */
const isDisplayRam = ({ name }: RegisterDeclaration) => name.startsWith('LCRAM');

const named = (name: string, others: readonly string[] = []) =>
  others.length > 0 ? `${name} (${others.join(', ')})` : name;

function resetValue({ fields }: RegisterDeclaration): string {
  const bits = Array<string>(8).fill('-');
  for (const { bit, width = 1, reset = 0 } of Object.values(fields)) {
    for (let n = 0; n < width; n++)
      bits[7 - bit - n] = reset === 'undefined' ? 'X' : String((reset >> n) & 1);
  }
  return code(bits.join(''));
}

function mapRow(first: RegisterDeclaration, last = first): string[] {
  const { name, aliases, address, about } = first;
  const [addresses, link] =
    last === first
      ? [hex(address, 2), `[${name}](#${name.toLowerCase()})`]
      : [`${hex(address, 2)}-${hex(last.address, 2)}`, `[${name} to ${last.name}](lcd.md#controller)`];
  return [addresses, named(link, aliases), resetValue(first), about];
}

function fieldRow([name, field]: [string, FieldDeclaration]): string[] {
  const { bit, width = 1, access = 'read-write', bitNames = [], about } = field;
  const bits = width > 1 ? `${bit + width - 1}-${bit}` : `${bit}`;
  return [bits, named(name, bitNames.toReversed()), access, about];
}

function section(register: RegisterDeclaration): string[] {
  const { name, address, about, fields, unusedBits = 1 } = register;
  const unused = resetValue(register).includes('-') ? ` Unused bits read as ${unusedBits}.` : '';
  const rows = Object.entries(fields).sort(([, a], [, b]) => b.bit - a.bit);
  return [
    `## ${name}`,
    `${about}, at address ${hex(address, 2)}H.${unused}`,
    table([['Bits', 'Field', 'Access', 'Description'], ...rows.map(fieldRow)]),
  ];
}

export function registersPage(): string[] {
  const registers = idleChip().registers.map(({ declaration }) => declaration);
  const displayRam = registers.filter(isDisplayRam);
  const map = registers.flatMap((register) => {
    if (!isDisplayRam(register)) return [mapRow(register)];
    return register === displayRam[0] ? [mapRow(register, displayRam.at(-1))] : [];
  });
  return [
    INTRODUCTION,
    table([['Address', 'Register', 'Reset value', 'Purpose'], ...map]),
    ...registers.filter((register) => !isDisplayRam(register)).flatMap(section),
  ];
}
