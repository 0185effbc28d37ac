import { ms } from 'pinwave';
import { describe, it } from 'vitest';
import { expectFastPathsUnseen, expectProbesUnseen } from '../cpu/test-kit/laws';

// Corners that random programs seldom reach, each as the main loop of an otherwise random board.

const fast = (_, corner) => expectFastPathsUnseen(1, { chips: 1, duration: ms(100), corner });

/** A mistake is reported once for each place, so it must begin only when its code has been translated. */
const pointAt = (address, label) => `MOVW A,#0C0H | BBC late,${label} | MOVW A,#${address} | ${label}:`;

describe('translated code that strays', () => {
  it.each(
    ['7FH', '17FH', '180H', '0E000H', '0FFFFH'].map((address) => [
      address,
      `${pointAt(address, 'pointed')} | MOVW EP,A | MOVW A,@EP | MOVW @EP,A | ADDC A,@EP | MOV @EP,A`,
    ]),
  )('to %s', fast);

  it.each(
    ['7FH', '81H', '17FH', '181H', '0E010H'].map((address) => [
      address,
      `CLRI | ${pointAt(address, 'pointed')} | MOVW SP,A | PUSHW A | INCW SP | INCW SP | POPW A | MOVW SP,#stack | SETI`,
    ]),
  )('with its stack to %s', fast);

  it.each([
    ['to fresh RAM', `${pointAt('130H', 'pointed')} | MOV A,@A`],
    ['to a port', `${pointAt('PDR0', 'pointed')} | MOVW EP,A | MOV A,sum | MOV @EP,A | MOVW EP,#0C0H`],
    [
      'to a bank outside RAM',
      'MOVW A,#30H | BBC late,set | MOVW A,#8030H | set: | MOVW PS,A | MOV R1,A | MOV A,R2 | MOVW A,#70H | MOVW PS,A',
    ],
  ])('%s', fast);
});

describe('a waiting request is let in at once', () =>
  it.each([
    ['by SETI', 'CLRI | MULU A | MULU A | SETI'],
    ['by a new I in PS', 'CLRI | MULU A | MULU A | MOVW A,#70H | MOVW PS,A'],
    ['by a new IL in PS', 'MOVW A,#50H | MOVW PS,A | MULU A | MULU A | MOVW A,#70H | MOVW PS,A'],
  ])('%s', fast));

describe('a tight loop, which runs whole rounds at a time', () => {
  const rounds = (body) => `MOV A,sum | OR A,#1 | MOV R0,A | top: | ${body} | DEC R0 | BNZ top | out:`;

  it.each([
    [
      'with branches that overlap',
      rounds('ROLC A | BC one | BN two | SWAP | one: | ADDCW A | two: | XCH A,T'),
    ],
    ['with a way out and a second way back', rounds('INCW A | CMP A,#7 | BZ out | BLT top | RORC A')],
    ['with a way into its middle', `BBS sum:0,spot | ${rounds('SUBCW A | BGE spot | DAA | spot: | ROLC A')}`],
    ['within another', `MOV R1,#3 | outer: | ${rounds('ADDC A,R1')} | DEC R1 | BNZ outer`],
    [
      'that writes and reads a port',
      rounds('MOV A,R0 | MOV PDR0,A | BBC PDR4:3,low | ADDC A,PDR0 | low: | NOP'),
    ],
    ['that unmasks interrupts', rounds('CLRI | ADDC A,R0 | MOVW A,PS | SETI | MOVW PS,A | SETI')],
  ])('%s', fast);

  it('keeps every flag when it strays in the middle of a round', () =>
    fast(
      '',
      `${pointAt('130H', 'pointed')} | MOVW EP,A | ${rounds('ADDC A,R0 | MOV A,@EP | MOVW A,PS | CMP A,#3')}`,
    ));

  // DAA is interpreted, so the code is entered anew while the timer stands.
  it('ends a round early if a write brings the next event nearer', () => {
    const round = `MOV CNTR,#9 | ${'MULU A | '.repeat(16)} MOV CNTR,#0`;
    const corner = `MOV ILR1,#0DFH | MOV COMR,#255 | DAA | MOV R0,#1 | top: | ${round} | DEC R0 | BNZ top`;
    return expectFastPathsUnseen(1, { chips: 1, duration: ms(400), corner });
  });

  it('stops at a breakpoint', () =>
    expectProbesUnseen(1, { chips: 2, duration: ms(60), corner: rounds('ROLC A | spot: | SWAP') }));
});

describe('an interrupt', () =>
  it.each(['82H', '83H', '180H', '181H'])('finds the stack at %s', (address) =>
    fast('', `${pointAt(address, 'pointed')} | MOVW SP,A | MULU A | MULU A | MOVW SP,#stack`),
  ));

describe('a loop is not idle', () => {
  const untilPin = (code) => `low: | ${code} | BBC PDR4:3,low | high: | ${code} | BBS PDR4:3,high`;
  const CLEAR = 'MOVW A,#0 | MOVW A,#0';

  it.each([
    ['A', untilPin('INCW A')],
    ['T', untilPin('XCHW A,T | INCW A | XCHW A,T')],
    ['IX', `PUSHW IX | CLRI | ${untilPin('INCW IX')} | MOVW A,IX | POPW IX | SETI`],
    ['EP', `CLRI | ${untilPin('INCW EP')} | MOVW A,EP | MOVW EP,#0C0H | SETI`],
    ['SP', `CLRI | ${untilPin('DECW SP')} | MOVW A,SP | MOVW SP,#stack | SETI`],
    ['PS', untilPin('MOVW A,PS | MOVW A,#800H | XORW A | MOVW PS,A | MOVW A,#0 | MOVW A,#0')],
    ['RAM', untilPin(`MOVW A,8AH | INCW A | MOVW 8AH,A | ${CLEAR}`)],
    ['a pin', untilPin('SETB PDR0:1 | CLRB PDR0:1')],
  ])('if it changes nothing but %s', fast);

  it.each(
    [
      ['the PWC timer', 'PCR2:5'],
      ['a waveform', 'PDR3:1'],
      ['a capacitor', 'PDR3:2'],
    ].map(([name, bit]) => [
      name,
      `low: | BBC ${bit},low | SETB PDR0:1 | high: | BBS ${bit},high | CLRB PDR0:1`,
    ]),
  )('if it polls %s, which changes without events', fast);

  it.each([1, 2])('if it has a breakpoint, with %i chips', (chips) =>
    expectProbesUnseen(1, { chips, duration: ms(30), corner: 'spot: | NOP | JMP spot' }),
  );
});

describe('translated code that reads a register', () => {
  const READS =
    'INC R0 | spot: | ADDC A,PDR4 | BBS PDR3:1,high | XOR A,CNTR | high: | CMP PCR2,#4 | MOV A,E:EIC';

  it('sees what the interpreter sees', () => fast('', READS));

  it('stops at a breakpoint on the read', () =>
    expectProbesUnseen(1, { chips: 1, duration: ms(100), corner: READS }));
});

describe('a chip that has run ahead of another is taken back', () =>
  it.each([
    [
      'from the middle of a word',
      'MOVW A,sum | INCW A | MOVW sum,A | MOVW A,7FH | MOVW A,sum | MOVW A,rounds',
    ],
    ['from the middle of a count', 'INC R0 | INC R0 | INC R0 | INC R0 | INC R0 | MOV A,R0'],
    ['by a reset', 'CMP sum,#7 | BNZ spot | CLRB PDR3:0 | MULU A | SETB PDR3:0 | spot: | NOP'],
  ])('%s', async (_, corner) => {
    await expectFastPathsUnseen(2, { chips: 2, duration: ms(60), corner });
    await expectProbesUnseen(3, { chips: 2, duration: ms(60), corner });
  }));
