import { Simulation, type Firmware, type RegisterDeclaration } from 'pinwave';
import { MB89950 } from './mb89950';

interface BuiltIn {
  readonly address: number;
  readonly bit?: number;
}

const IDLE_FIRMWARE: Firmware = {
  name: 'idle',
  segments: [{ address: 0xfffe, bytes: Uint8Array.of(0xff, 0x00) }],
  symbols: new Map(),
  labels: new Map(),
  lines: new Map(),
  origins: new Map(),
  files: [],
  warnings: [],
};

/** Read off a chip, so that there is no second list to keep in step. */
export const registerDeclarations = (): RegisterDeclaration[] =>
  new MB89950(new Simulation(), 'mcu', { firmware: IDLE_FIRMWARE }).registers.map(
    ({ declaration }) => declaration,
  );

function bitsOf({ address, fields }: RegisterDeclaration): [string, BuiltIn][] {
  return Object.entries(fields).flatMap(([name, { bit, width = 1, bitNames = [] }]) => [
    ...(width === 1 ? [name, ...bitNames] : []).map((alias): [string, BuiltIn] => [alias, { address, bit }]),
    ...(width > 1 ? bitNames : []).map((alias, n): [string, BuiltIn] => [alias, { address, bit: bit + n }]),
  ]);
}

function collect(): Map<string, BuiltIn> {
  const declarations = registerDeclarations();
  const bits = declarations.flatMap(bitsOf);
  const isUnique = ([name]: [string, BuiltIn]) => bits.filter(([other]) => other === name).length === 1;
  const qualified = (register: RegisterDeclaration) =>
    bitsOf(register).flatMap(([name, bit]) =>
      ['.', '_'].map((joint) => [register.name + joint + name, bit] as const),
    );
  return new Map<string, BuiltIn>([
    ...declarations.flatMap(({ name, aliases = [], address }) =>
      [name, ...aliases].map((alias) => [alias, { address }] as const),
    ),
    ...bits.filter(isUnique),
    ...declarations.flatMap(qualified),
  ]);
}

let symbols: ReadonlyMap<string, BuiltIn> | undefined;

/** Registers, bits as `SSD.TIE` or `SSD_TIE`, and bits by their bare names where only one register has them. */
export const builtInSymbols = (): ReadonlyMap<string, BuiltIn> => (symbols ??= collect());
