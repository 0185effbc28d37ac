import type { Directive } from './directive';
import { DIRECTIVES } from './directives';
import { FORMS } from './encode';
import { startsValue } from './expression';
import type { Token } from './lexer';

export interface Statement {
  readonly label?: Token;
  readonly operation?: Token;
  readonly directive?: Directive;
  readonly operands: readonly Token[];
}

const TAB_WIDTH = 8;

const keyword = (token?: Token) => token?.text.toUpperCase() ?? '';
const isInstruction = (token?: Token) => FORMS.has(keyword(token));
const isOperation = (token?: Token) => isInstruction(token) || DIRECTIVES.has(keyword(token));

function indentOf({ line, column }: Token): number {
  let indent = 0;
  for (let at = 0; at < column - 1; at++)
    indent += line.text[at] === '\t' ? TAB_WIDTH - (indent % TAB_WIDTH) : 1;
  return indent;
}

/**
 * Splits each row of one file into label, operation and operands.
 * Where only its column tells a label from a misspelt instruction, the file's own left margin stands for
 * column 1, so that source can be indented as a whole.
 */
export function statementsOf(rows: readonly (readonly Token[])[]): Statement[] {
  const starts = rows.flatMap((tokens) => tokens.slice(0, 1));
  const margin = starts.reduce((least, token) => Math.min(least, indentOf(token)), Infinity);
  const inMargin = (token: Token) => indentOf(token) === margin;
  const marginIsForLabels =
    !starts.every(inMargin) && !rows.some(([a, b]) => isInstruction(a) && b?.text !== ':' && inMargin(a));

  function isBareLabel([first, second, third]: readonly Token[]): boolean {
    const role = DIRECTIVES.get(keyword(second))?.label;
    if (role === 'constant' || role === 'section') return true;
    // As in `NAME DB "Ada"`, but not in `DW END - START`.
    if (isOperation(first)) return isOperation(second) && third?.kind !== 'symbol' && startsValue(third);
    if (!second) return marginIsForLabels && inMargin(first) && !first.text.startsWith('.');
    if (isOperation(second) && third) return true;
    return inMargin(first) && (isOperation(second) || marginIsForLabels);
  }

  return rows.map((tokens) => {
    const isNamed = tokens[0]?.kind === 'name';
    const labelLength = isNamed && tokens[1]?.text === ':' ? 2 : isNamed && isBareLabel(tokens) ? 1 : 0;
    // #include and $INCLUDE
    const sigil = ['#', '$'].includes(keyword(tokens[0])) && keyword(tokens[1]) === 'INCLUDE' ? 1 : 0;
    const operation = tokens.at(labelLength + sigil);
    return {
      label: labelLength > 0 ? tokens[0] : undefined,
      operation,
      directive: DIRECTIVES.get(keyword(operation)),
      operands: tokens.slice(labelLength + sigil + 1),
    };
  });
}
