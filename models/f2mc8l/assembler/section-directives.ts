import type { Assembly } from './assembly';
import type { Cursor } from './cursor';
import type { Directive, DirectiveTable } from './directive';
import { parseExpression } from './expression';
import { SourceError } from './problems';
import { ADDRESS_SPACE, type SectionKind } from './sections';

const SECTION_TYPES: Readonly<Record<string, SectionKind>> = {
  CODE: 'code',
  CONST: 'code',
  DIRCONST: 'code',
  DATA: 'data',
  IO: 'data',
  DIR: 'direct',
  STACK: 'stack',
};

function align(cursor: Cursor, assembly: Assembly): void {
  const expression = parseExpression(cursor);
  const boundary = assembly.site().number(expression, 'the alignment', 1, ADDRESS_SPACE);
  if (boundary & (boundary - 1))
    throw new SourceError(expression.start, 'the alignment must be a power of two');
  assembly.sections.block.align(boundary, expression.start);
}

function origin(cursor: Cursor, assembly: Assembly): void {
  const { block } = assembly.sections;
  const site = assembly.site();
  const target = parseExpression(cursor);
  const value = site.tryValue(target);
  if (value?.block === block && value.number >= block.size)
    block.grow(value.number - block.size, target.start);
  else assembly.sections.moveTo(site.address(target), target.start);
}

function startAtZero({ operation }: Cursor, { sections }: Assembly): void {
  if (sections.block.address !== undefined) return;
  sections.moveTo(0, operation);
  sections.block.awaitsOrigin = true;
}

const segment = (kind: SectionKind): Directive => ({
  label: 'section',
  run(cursor, assembly, label) {
    const { operation } = cursor;
    assembly.sections.enter(label?.text ?? operation.text.toUpperCase(), kind, operation);
    if (cursor.accept('ABS')) startAtZero(cursor, assembly);
    else cursor.accept('PUBLIC');
  },
});

function section(cursor: Cursor, assembly: Assembly): void {
  const name = cursor.take('a section name', 'name');
  const type = cursor.word() === ',' && cursor.word(1) in SECTION_TYPES ? cursor.word(1) : undefined;
  assembly.sections.enter(name.text, type === undefined ? undefined : SECTION_TYPES[type], name);
  if (type) {
    cursor.expect(',');
    cursor.expect(type);
  }
  if (cursor.accept(',')) {
    const place = cursor.word() === 'ALIGN' ? align : locate;
    if (!cursor.accept('ALIGN') && !cursor.accept('LOCATE')) {
      throw cursor.expected(`${Object.keys(SECTION_TYPES).join(', ')}, ALIGN= or LOCATE=`);
    }
    cursor.expect('=');
    place(cursor, assembly);
  }
  if (type === 'IO') startAtZero(cursor, assembly);
}

/** Repeating LOCATE when a section is continued does not rewind it. */
function locate(cursor: Cursor, assembly: Assembly): void {
  const { sections } = assembly;
  const address = assembly.site().address(parseExpression(cursor));
  if (sections.current.blocks.some((block) => block.address === address)) return;
  sections.moveTo(address, cursor.operation);
  sections.block.awaitsOrigin = address === 0;
}

const endSegment: Directive = {
  label: 'section',
  run: (cursor, { sections }, label) => sections.leave(label?.text, label ?? cursor.operation),
};

export const SECTION_DIRECTIVES: DirectiveTable = [
  ['ORG .ORG', { label: 'after', run: origin }],
  ['.ALIGN', { label: 'after', run: align }],
  ['.SECTION', { label: 'after', run: section }],
  ['CSEG', segment('code')],
  ['DSEG', segment('data')],
  ['DIRSEG', segment('direct')],
  ['SSEG', segment('stack')],
  ['ENDS', endSegment],
];
