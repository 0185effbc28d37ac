import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Command } from 'commander';
import { afterAll, expect, test, vi } from 'vitest';
import { addLatencyCommand } from './latency';
import { addProfileCommand } from './profile';

const folder = mkdtempSync(join(tmpdir(), 'pinwave-timing-'));
afterAll(() => rmSync(folder, { recursive: true }));

const file = join(folder, 'divide.asm');
const SOURCE = `
        ORG  0F000H
reset:  MOVW SP,#0140H
        MOV  EIC,#30H
        MOV  ILR1,#0F7H
        SETI
loop:   MOVW A,#9
        MOVW A,#3
        DIVU A        ; at F010H
        JMP  loop
onEdge: CLRB EIC:7
        RETI
        ORG  0FFF8H
        DW   onEdge
        END  reset`;
writeFileSync(file, SOURCE);

async function pinwave(...args) {
  const program = new Command().exitOverride().configureOutput({ writeErr: () => undefined });
  addLatencyCommand(program);
  addProfileCommand(program);
  const write = vi.spyOn(process.stdout, 'write').mockReturnValue(true);
  try {
    await program.parseAsync(args, { from: 'user' });
    return write.mock.calls.map(([text]) => text).join('');
  } finally {
    write.mockRestore();
  }
}

const search = ['latency', file, '--pin', 'P42', '--edge', 'rise', '--window', '24us'];

test('latency --json gives the range, and the DIVU that the worst request waited behind', async () => {
  const { minCycles, maxCycles, worst } = JSON.parse(await pinwave(...search, '--workers', '1', '--json'));
  expect([minCycles, maxCycles, worst.pc]).toEqual([9, 30, 0xf010]);
  // The mode fetch and the set-up take 16 cycles after the oscillator's wait; DIVU begins 6 into each round of 30.
  expect((worst.timeNs - 2 ** 18 * 200) % (30 * 800)).toBe((16 + 6) * 800 + 1);
});

test('latency prints a histogram and an explanation, whatever --workers says', async () => {
  const report = await pinwave(...search, '--workers', '1');
  expect(report).toMatch(/^30 +1 +#+$/m);
  expect(report).toMatch(/21 cycles: the instruction at F010H \(.*divide.asm:9: DIVU A\)/);
  expect(await pinwave(...search, '--workers', '2')).toBe(report);
});

test('latency without a pin gives a table, and writes the worst case', async () => {
  const vcd = join(folder, 'worst.vcd');
  const report = await pinwave(
    'latency',
    file,
    '--window',
    '24us',
    '--vcd',
    vcd,
    '--trace',
    'mcu.interrupts',
  );
  expect(report).toMatch(/^INT1 +1 +30 +23.999 µs +30 +10 +instruction at F010H$/m);
  const { worst } = JSON.parse(
    await pinwave('latency', file, '--window', '24us', '--interrupt', 'INT1', '--json'),
  );
  const text = readFileSync(vcd, 'utf8');
  const [, code] = /\$var \w+ 1 (\S+) INT1Running/.exec(text);
  expect(text).toContain(`#${worst.timeNs + 23_999}\n1${code}\n`);
});

test('latency --with names the other edge, or that there is none', async () => {
  const found = JSON.parse(await pinwave(...search, '--with', 'P46:fall', '--replays', '10', '--json'));
  expect(found).toMatchObject({ maxCycles: 30, exhaustive: false, fromEdge: { maxCycles: 30 } });
  expect(found.worst.stimuli[1]).toEqual({ pin: 'P46', edge: 'fall' });
  expect(await pinwave(...search, '--with', 'P46:fall', '--replays', '10')).toContain('NOT exhaustive');
});

test('profile prints, and writes lcov and a timeline', async () => {
  const [lcov, timeline] = ['out/a.info', 'out/a.json'].map((name) => join(folder, name));
  const drives = ['--drive', 'P42=0', '--drive', 'P42=1@55ms'];
  const report = await pinwave(
    'profile',
    file,
    '--for',
    '60ms',
    ...drives,
    '--lcov',
    lcov,
    '--timeline',
    timeline,
  );
  expect(report).toMatch(/^onEdge +1 +19 /m);
  expect(report).toMatch(/Deepest stack +4 bytes, down to 013CH, in reset > onEdge/);
  expect(report).toContain('about 3.5 mA, an estimate from assumed figures');
  expect(readFileSync(lcov, 'utf8')).toContain('DA:11,1\nDA:12,1\nLF:10\nLH:10\n');
  const spans = JSON.parse(readFileSync(timeline, 'utf8')).traceEvents.filter(({ ph }) => ph === 'X');
  expect(spans.map(({ name, dur }) => [name, dur])).toEqual([
    ['reset', 52_428.8],
    ['run', 7571.2],
    ['INT1', 8],
  ]);
});

test('mistakes are refused, and nothing is written or overwritten', async () => {
  await expect(pinwave(...search, '--edge', 'fall')).rejects.toThrow('raises no interrupt request');
  await expect(pinwave(...search, '--window', '0')).rejects.toThrow('Expected more than 0');
  await expect(pinwave(...search, '--with', 'P46')).rejects.toThrow('Expected PIN:rise or PIN:fall');
  await expect(pinwave('latency', file, '--pin', 'P42')).rejects.toThrow('--pin needs --edge');
  await expect(pinwave(...search, '--vcd', file)).rejects.toThrow('this is an input');
  await expect(pinwave('profile', file, '--lcov', file)).rejects.toThrow('this is an input');
  expect(readFileSync(file, 'utf8')).toBe(SOURCE);

  const [image, lcov] = ['image.bin', 'image.info'].map((name) => join(folder, name));
  writeFileSync(image, Uint8Array.of(0x21, 0xff, 0xfa, 0, 0xff, 0xfa));
  await expect(pinwave('profile', image, '--lcov', lcov)).rejects.toThrow('has no source lines');
  expect(existsSync(lcov)).toBe(false);
});
