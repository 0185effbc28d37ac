import { DATA_DIRECTIVES } from './data-directives';
import type { Directive, DirectiveTable } from './directive';
import { parseExpression } from './expression';
import { SourceError } from './problems';
import { SECTION_DIRECTIVES } from './section-directives';

const equate: Directive = {
  label: 'constant',
  run(cursor, { symbols, sections }, label) {
    if (!label)
      throw new SourceError(cursor.operation, `${cursor.operation.text} needs a name in front of it`);
    symbols.defineConstant(label, sections.block.here, () => parseExpression(cursor));
  },
};

export const END: Directive = {
  run(cursor, assembly) {
    if (!cursor.peek()) return;
    const site = assembly.site();
    const entry = parseExpression(cursor);
    assembly.entry = { at: entry.start, address: () => site.address(entry) };
  },
};

/** The file has been read in by the time that directives run. */
export const INCLUDE: Directive = { run: (cursor) => cursor.skipRest() };

const imports: Directive = {
  run: (cursor, { symbols }) => cursor.list(() => symbols.imported.add(cursor.take('a name', 'name').text)),
};

const TABLE: DirectiveTable = [
  ...DATA_DIRECTIVES,
  ...SECTION_DIRECTIVES,
  ['EQU .EQU', equate],
  ['END .END', END],
  ['INCLUDE .INCLUDE', INCLUDE],
  ['EXTRN .IMPORT .GLOBAL', imports],
  // These speak to a linker or a printer.
  [
    'NAME PUBLIC .PROGRAM .EXPORT .TITLE .HEADING .LIST .FORM .PAGE .SPACE',
    { run: (cursor) => cursor.skipRest() },
  ],
];

export const DIRECTIVES: ReadonlyMap<string, Directive> = new Map(
  TABLE.flatMap(([spellings, directive]) => spellings.split(' ').map((name) => [name, directive] as const)),
);
