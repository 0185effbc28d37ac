import type { Firmware, Variable } from 'pinwave';
import { uniqueNames } from '../scoped-names';
import type { DebugInfo, DebugSymbol } from './debug-info';
import type { LinkedModule } from './modules';

type Entry = DebugSymbol & { readonly info?: DebugInfo };

const withoutUnderscore = (entries: readonly Entry[]): Entry[] =>
  entries.flatMap((each) => (/^_./.test(each.name) ? { ...each, name: each.name.slice(1) } : []));

/** The compiler puts an underscore before each name. Both are known, and the C name comes first. */
function exportsOf({ exports, isC, name: scope }: LinkedModule): Entry[] {
  const own = exports.map((each) => ({ ...each, scope, isGlobal: true }));
  return isC ? [...withoutUnderscore(own), ...own] : own;
}

/** C calls the `_delay` of an assembly module `delay`. That name is given to it if nothing else has it. */
function cNamesOfAssembly(modules: readonly LinkedModule[], others: readonly Entry[]): Entry[] {
  if (!modules.some(({ isC }) => isC)) return [];
  const taken = new Set(others.map(({ name }) => name));
  const exported = modules.filter(({ isC }) => !isC).flatMap(exportsOf);
  return withoutUnderscore(exported).filter(({ name }) => !taken.has(name));
}

/** `_ROM_INIT` and `_RAM_INIT` are in no record: they are where the copy and the section start. */
function copySymbolsOf(modules: readonly LinkedModule[]): Entry[] {
  const starts = new Map<string, number>();
  for (const { name, address } of modules.flatMap(({ sections }) => sections))
    starts.set(name, Math.min(address, starts.get(name) ?? Infinity));
  const entry = (name: string, number: number | undefined): Entry[] =>
    number === undefined ? [] : [{ name, value: { number }, isLabel: false, isGlobal: true, scope: '' }];
  return [...starts].flatMap(([name, address]) => {
    const copied = /^_ROM_(.+)/.exec(name)?.[1];
    return copied ? [...entry(name, address), ...entry(`_RAM_${copied}`, starts.get(copied))] : [];
  });
}

export function symbolsOf(
  modules: readonly LinkedModule[],
  infos: readonly DebugInfo[],
): Pick<Firmware, 'symbols' | 'bits' | 'labels' | 'variables' | 'functions'> {
  const entries: Entry[] = [
    ...infos.flatMap((info) => info.symbols.map((symbol) => ({ ...symbol, info }))),
    ...modules.flatMap(exportsOf),
    ...copySymbolsOf(modules),
  ];
  const named = uniqueNames([...entries, ...cNamesOfAssembly(modules, entries)]);
  const symbols = new Map<string, number>();
  const bits = new Map<string, number>();
  const labels = new Map<number, string>();
  const variables = new Map<string, Variable>();
  const functions = new Map<string, { address: number; size: number }>();
  for (const [name, { value, isLabel, declared, size, info }] of named) {
    const address = value.number;
    symbols.set(name, address);
    if (value.bit !== undefined) bits.set(name, value.bit);
    if (declared && info) variables.set(name, { address, type: info.types.resolve(declared) });
    if (size !== undefined) functions.set(name, { address, size });
    // A label at the end of one module's code shares its address with the next one's first function.
    if (size !== undefined || (isLabel && !labels.has(address))) labels.set(address, name);
  }
  return { symbols, bits, labels, variables, functions };
}
