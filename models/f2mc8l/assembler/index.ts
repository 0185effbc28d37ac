import type { Firmware, SourceFile } from 'pinwave';
import { Assembly } from './assembly';
import { Cursor } from './cursor';
import { assembleInstruction, FORMS } from './encode';
import type { Token } from './lexer';
import { listingOf } from './listing';
import type { Dialect } from './literals';
import { Output } from './output';
import { type Memory, place } from './placement';
import { type Problems, SourceError } from './problems';
import { Program } from './program';
import type { Statement } from './statements';
import type { BuiltIns, Symbols } from './symbols';

export type { BuiltIns };

/** The chip to assemble for: where relocatable sections go, and the names that need no definition. */
export interface Target extends Memory {
  readonly builtIns: BuiltIns;
}

export interface Assembled {
  readonly firmware: Firmware;
  /** The source beside its addresses, bytes and cycles, and then the symbols. */
  listing(): string;
}

const PREPROCESSOR = /^(?:#|\.?(?:MACRO|ENDM|IF|IFDEF|IFNDEF|ELSE|ENDIF))$/i;

function unknownOperation(operation: Token): SourceError {
  const { kind, text } = operation;
  if (kind === 'invalid') return new SourceError(operation, text);
  if (PREPROCESSOR.test(text)) {
    return new SourceError(operation, 'macros, #define and conditional assembly are not supported');
  }
  if (kind !== 'name')
    return new SourceError(operation, `expected a label or an instruction, found '${text}'`);
  return new SourceError(operation, `unknown ${text.startsWith('.') ? 'directive' : 'instruction'} ${text}`);
}

function perform(
  { label, operation, directive, operands }: Statement,
  assembly: Assembly,
  dialect: Dialect,
): void {
  if (!operation) return;
  const cursor = new Cursor(operation, operands, dialect);
  const forms = FORMS.get(operation.text.toUpperCase());
  if (forms) assembleInstruction(forms, cursor, assembly);
  else if (directive) directive.run(cursor, assembly, label);
  else throw unknownOperation(operation);
  cursor.expectEnd();
}

function firstPass(statement: Statement, assembly: Assembly, dialect: Dialect, problems: Problems): void {
  const { sections, symbols } = assembly;
  const { label } = statement;
  const role = statement.directive?.label;
  const define = (where: 'here' | 'nextBit') =>
    problems.attempt(() => label && symbols.defineLabel(label, sections.block[where]));

  if (role === undefined) define('here');
  if (role === 'bit') define('nextBit');
  const error = problems.attempt(() => perform(statement, assembly, dialect));
  if (role === 'after') define('here');
  const meant = error && nameInDoubt(statement);
  if (error && meant) symbols.spoil(meant.text, error);
}

/** What a faulty statement may have been meant to define, as in `size EQ 5` or an indented `done NOPP`. */
function nameInDoubt({ label, operation, directive, operands }: Statement): Token | undefined {
  if (directive) return directive.label === 'section' ? label : undefined;
  if (!operation || FORMS.has(operation.text.toUpperCase())) return undefined;
  return label ?? [operation, ...operands].find(({ kind }) => kind === 'name');
}

function symbolMaps(symbols: Symbols): Pick<Firmware, 'symbols' | 'labels'> {
  const all = symbols.all();
  const labels = new Map<number, string>();
  for (const { name, value, isLabel } of all) {
    if (isLabel && value.bit === undefined && !labels.has(value.number)) labels.set(value.number, name);
  }
  return { symbols: new Map(all.map(({ name, value }) => [name, value.number])), labels };
}

/** Throws one error that lists every mistake in the source. */
export function assembleFor(target: Target, source: SourceFile): Assembled {
  const { statements, lines, files, problems, dialect } = new Program(source);
  const declared = statements.flatMap(({ label, directive }) =>
    label && directive?.label !== 'section' ? [label.text] : [],
  );
  const start = { line: { file: source.name, line: 1, text: '' }, column: 1 };
  const assembly = new Assembly(start, new Set(declared), target.builtIns);

  for (const statement of statements) firstPass(statement, assembly, dialect, problems);
  place(assembly.sections.blocks, target, problems);
  assembly.symbols.complete(problems);

  const output = new Output();
  const { emissions, entry, symbols } = assembly;
  for (const emission of emissions) problems.attempt(() => output.write(emission));
  if (entry) problems.attempt(() => output.startAt(entry.address(), entry.at, problems));
  problems.throwIfAny();

  return {
    firmware: {
      name: source.name,
      segments: output.segments,
      ...symbolMaps(symbols),
      lines: output.instructions,
      origins: output.origins,
      files: [...files],
      warnings: problems.warnings,
    },
    listing: () => listingOf(lines, output, symbols),
  };
}
