import { type Assembly, bigEndian } from './assembly';
import type { Cursor } from './cursor';
import type { Directive, DirectiveTable } from './directive';
import { parseExpression } from './expression';
import { bytesOf } from './literals';
import { ADDRESS_SPACE } from './sections';

const count = (cursor: Cursor, assembly: Assembly) =>
  assembly.site().number(parseExpression(cursor), 'the count', 0, ADDRESS_SPACE);

const data = (width: number): Directive => ({
  run(cursor, assembly) {
    const site = assembly.site();
    cursor.list(() => {
      const first = cursor.peek();
      if (width === 1 && first?.kind === 'string' && ['', ','].includes(cursor.word(1))) {
        const text = bytesOf(cursor.take('a string'));
        return assembly.emit(first, text.length, 'data', () => text);
      }
      const value = parseExpression(cursor);
      assembly.emit(value.start, width, 'data', () => bigEndian(site.data(value, width), width));
    });
  },
});

const repeat = (width: number): Directive => ({
  run(cursor, assembly) {
    const site = assembly.site();
    const length = count(cursor, assembly) * width;
    cursor.expect(',');
    const value = parseExpression(cursor);
    assembly.emit(cursor.operation, length, 'data', () => {
      const pattern = bigEndian(site.data(value, width), width);
      return Array.from({ length }, (_, n) => pattern[n % width]);
    });
  },
});

const reserve = (width: number): Directive => ({
  run: (cursor, assembly) => assembly.sections.block.grow(count(cursor, assembly) * width, cursor.operation),
});

const bits: Directive = {
  label: 'bit',
  run(cursor, assembly) {
    const site = assembly.site();
    for (const value of cursor.list(() => parseExpression(cursor))) {
      const { bit = 0 } = assembly.sections.block.nextBit;
      assembly.emit(value.start, 1, 'bits', () => [site.number(value, 'the bit value', 0, 1) << bit]);
    }
  },
};

const reserveBits: Directive = {
  label: 'bit',
  run: (cursor, assembly) => assembly.sections.block.growBits(count(cursor, assembly), cursor.operation),
};

export const DATA_DIRECTIVES: DirectiveTable = [
  ['DB .DATA.B .BYTE .SDATA .ASCII', data(1)],
  ['DW .DATA.H .DATA.W .HALF .WORD', data(2)],
  ['.DATA.L .LONG', data(4)],
  ['DBIT .DATA.I .BIT', bits],
  ['.DATAB.B', repeat(1)],
  ['.DATAB.H .DATAB.W', repeat(2)],
  ['.DATAB.L', repeat(4)],
  ['RB DS .RES.B .SKIP', reserve(1)],
  ['RW .RES.H .RES.W', reserve(2)],
  ['.RES.L', reserve(4)],
  ['RBIT .RES.I', reserveBits],
];
