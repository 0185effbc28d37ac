import { expect, test } from 'vitest';
import { boardInC, boardWith, debug } from './test-kit/debugging';

/** The program starts at line 6 and at E007H. */
const board = boardWith('main: NOP\n; a comment\n MOV 80H,#1\n JMP main');

test.each([
  [6, 0xe007],
  [7, 0xe008],
  [8, 0xe008],
])('a breakpoint at line %d stops at the first code from there on', async (line, address) => {
  const { session, command, chip } = await debug(board);
  const { file } = session.probes.target(0).firmware.lines.get(0xe000);
  expect(await command('breakpoint', { where: `${file}:${line}` })).toBeUndefined();
  await command('run');
  expect(chip().pc).toBe(address);
});

test('a line of C takes a breakpoint too', async () => {
  const { session, command, chip } = await debug(await boardInC());
  const { lines, symbols } = session.probes.target(0).firmware;
  const main = symbols.get('main');
  await command('breakpoint', { where: `counter.c:${lines.get(main).line}` });
  expect(chip().breakpoints).toEqual([main]);
});

test.each([
  ['80', 0x80, '0080H'],
  ['E009', 0xe009, 'E009H'],
])('a breakpoint at %s, where no code starts, is kept with a warning', async (where, address, place) => {
  const { command, chip } = await debug(board);
  const warning = `No line of code starts at ${place}, so the board may never stop there`;
  expect(await command('breakpoint', { where })).toBe(warning);
  expect(chip().breakpoints).toEqual([address]);
  expect(await command('breakpoint', { where, set: false })).toBeUndefined();
});
