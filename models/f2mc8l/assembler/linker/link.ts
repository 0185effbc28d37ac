import type { Firmware } from 'pinwave';
import { moduleNameOf, uniqueNames } from '../../scoped-names';
import type { Assembly, Setting } from '../core/assembly';
import { Problems } from '../core/problems';
import { Exports } from './exports';
import { joinSections } from './joined-section';
import { listingOf } from './listing';
import { Output } from './output';
import { Placement } from './placement';
import type { SectionList } from './plan';

export interface Assembled {
  readonly firmware: Firmware;
  /** The source beside its addresses, bytes and cycles, and then the symbols. */
  listing(): string;
}

function secondPass(modules: readonly Assembly[]): Output {
  const output = new Output();
  for (const { symbols, emissions, problems } of modules) {
    symbols.checkConstants(problems);
    for (const emission of emissions) problems.attempt(() => output.write(emission));
  }
  for (const { entry, problems } of modules) {
    if (entry) problems.attempt(() => output.startAt(entry.address(), entry.at, problems));
  }
  Problems.throwIfAny(modules.map(({ problems }) => problems));
  return output;
}

function symbolsOf(modules: readonly Assembly[], exports: Exports) {
  const named = uniqueNames(
    modules.flatMap((module) =>
      module.symbols.all().map((symbol) => ({
        ...symbol,
        scope: moduleNameOf(module.outline.name),
        isGlobal: exports.ownerOf(symbol.name) === module,
      })),
    ),
  );
  const labels = new Map<number, string>();
  for (const [name, { value, isLabel }] of named) {
    if (isLabel && value.bit === undefined && !labels.has(value.number)) labels.set(value.number, name);
  }
  return { values: new Map([...named].map(([name, { value }]) => [name, value])), labels };
}

/** Joins the modules' sections, places them, and fills in their bytes. Throws one error that lists every mistake. */
export function link(
  modules: readonly Assembly[],
  lists: readonly SectionList[],
  setting: Setting,
): Assembled {
  const sections = joinSections(modules);
  const exports = new Exports(modules, sections);
  const placement = new Placement(sections, setting);
  placement.place(lists, exports.copied);
  for (const module of modules) module.symbols.link(exports.surroundingsOf(module));

  const output = secondPass(modules);
  const { values, labels } = symbolsOf(modules, exports);
  const sources = modules.map(({ outline }) => outline.sources);
  return {
    firmware: {
      name: modules[0].outline.name,
      segments: output.segments,
      symbols: new Map([...values].map(([name, { number }]) => [name, number])),
      bits: new Map([...values].flatMap(([name, { bit }]) => (bit === undefined ? [] : [[name, bit]]))),
      labels,
      lines: output.instructions,
      origins: output.origins,
      files: [...new Set(sources.flatMap(({ files }) => [...files]))],
      warnings: [...modules.flatMap(({ problems }) => [...problems.warnings]), ...placement.warnings],
    },
    listing: () =>
      listingOf(
        sources.flatMap(({ lines }) => lines),
        output,
        values,
      ),
  };
}
