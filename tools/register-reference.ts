import { writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { hex, Simulation, type FieldDeclaration, type RegisterDeclaration } from 'pinwave';
import { assemble, MB89950 } from '../models/mb89950';
import { interruptVector } from '../models/f2mc8l/instructions';
import { pageOf, table } from './reference-page';

export const REFERENCE_PATH = fileURLToPath(new URL('../docs/reference/registers.md', import.meta.url));

const INTRODUCTION = `# MB89950 registers

\`npm run docs:registers\` writes this page from the model's declarations. Addresses are hexadecimal. Most reset values
and selector codes are assumed: see [Accuracy](accuracy.md). TBTC is shown in the manual's layout.

The assembler knows each register, each one-bit field and each name in brackets. In a reset value, \`-\` is an unused bit,
and \`X\` takes the [fill](chip.md#options) at power-on and outlasts other resets.

| Access | Meaning |
| - | - |
| read-write | Plain storage. |
| read-only | Set by the hardware alone. |
| write-only | Reads as ones. |
| flag | Set by the hardware, and cleared by writing 0. SETB and CLRB read it as 1. |
| strobe | Acts when written, and always reads as its reset value. |`;

const named = (name: string, others: readonly string[] = []) =>
  others.length > 0 ? `${name} (${others.join(', ')})` : name;

function resetValue({ fields }: RegisterDeclaration): string {
  const bits = Array<string>(8).fill('-');
  for (const { bit, width = 1, reset = 0 } of Object.values(fields)) {
    for (let n = 0; n < width; n++)
      bits[7 - bit - n] = reset === 'undefined' ? 'X' : String((reset >> n) & 1);
  }
  return `\`${bits.join('')}\``;
}

function fieldRow([name, { bit, width = 1, access = 'read-write', bitNames = [], about }]: [
  string,
  FieldDeclaration,
]) {
  return [
    width > 1 ? `${bit + width - 1}-${bit}` : `${bit}`,
    named(name, bitNames.toReversed()),
    access,
    about,
  ];
}

function section(register: RegisterDeclaration): string {
  const { name, address, about, fields, unusedBits = 1 } = register;
  const unused = resetValue(register).includes('-') ? ` Unused bits read as ${unusedBits}.` : '';
  const rows = Object.entries(fields).sort(([, a], [, b]) => b.bit - a.bit);
  const fieldTable = table([['Bits', 'Field', 'Access', 'Meaning'], ...rows.map(fieldRow)]);
  return `## ${name}\n\n${about}, at ${hex(address, 2)}.${unused}\n\n${fieldTable}`;
}

export function registerReference(): Promise<string> {
  const chip = new MB89950(new Simulation(), 'mcu', { firmware: assemble('idle: JMP idle\n END idle') });
  const registers = chip.registers.map(({ declaration }) => declaration);
  const interrupts = Object.values(chip.interrupts).map(({ irq, name }) => [
    `IRQ${irq}`,
    name,
    `L${irq} in ILR${(irq >> 2) + 1}`,
    hex(interruptVector(irq)),
  ]);
  const map = registers.map((register) => {
    const { name, aliases, address, about } = register;
    return [
      hex(address, 2),
      named(`[${name}](#${name.toLowerCase()})`, aliases),
      resetValue(register),
      about,
    ];
  });
  const parts = [
    INTRODUCTION,
    table([['Address', 'Register', 'Reset', 'Purpose'], ...map]),
    '## Interrupts',
    table([['Request', 'Source', 'Level', 'Vector'], ...interrupts]),
    ...registers.map(section),
  ];
  return pageOf(REFERENCE_PATH, parts);
}

if (process.argv[1] === fileURLToPath(import.meta.url))
  writeFileSync(REFERENCE_PATH, await registerReference());
