import { declareRegister, type FieldDeclaration } from 'pinwave';
import { SEGMENT_GROUPS } from '../../assumptions';

const RAM_START = 0x64;
const RAM_BYTES = 21;

export const LCDR = declareRegister({
  name: 'LCDR',
  aliases: ['LCR1'],
  address: 0x79,
  about: 'LCD control',
  unusedBits: 0,
  fields: {
    PSEL: { bit: 6, about: 'P32 and P33: 0 the bias pins V1 and V2, 1 ports' },
    VSEL: { bit: 5, about: '1 connects the internal divider' },
    BK: { bit: 4, reset: 1, about: '1 blanks the display' },
    MS: { bit: 2, width: 2, bitNames: ['MS0', 'MS1'], about: 'Duty: 0 stopped, then 1/2, 1/3 and 1/4' },
    FP: { bit: 0, width: 2, bitNames: ['FP0', 'FP1'], about: 'A slot lasts 2^(11 + FP) oscillations' },
  },
});

export const SEGR = declareRegister({
  name: 'SEGR',
  address: 0x7a,
  about: 'Segment output select',
  fields: Object.fromEntries(
    SEGMENT_GROUPS.map(({ name, pins }, bit): [string, FieldDeclaration] => [
      name,
      { bit, about: `${pins}: 0 port, 1 segment` },
    ]),
  ),
});

/** Each byte serves two SEG lines. */
export const DISPLAY_RAM = Array.from({ length: RAM_BYTES }, (_, n) => {
  const nibble = (half: number): FieldDeclaration => ({
    bit: 4 * half,
    width: 4,
    reset: 'undefined',
    about: `SEG${2 * n + half} on COM3 to COM0`,
  });
  return declareRegister({
    name: `LCRAM${n}`,
    aliases: n === 0 ? ['LCRAM'] : [],
    address: RAM_START + n,
    about: 'Display RAM',
    fields: { ODD: nibble(1), EVEN: nibble(0) },
  });
});
