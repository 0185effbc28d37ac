import { readFileSync } from 'node:fs';
import { parseVcd } from 'pinwave';
import { expect, onTestFinished, test, vi } from 'vitest';
import { pinwave, scratch, source } from './test-kit/command';

const IMPORTS = `import { MHz, ms } from 'pinwave'; import { assemble, MB89950 } from 'pinwave/mb89950';
  import { ClockSource } from 'pinwave/parts'; const firmware = assemble(${JSON.stringify(source('NOP'))});\n`;

const at = scratch({
  'store.asm': source(' MOV 80H,#12H\nsecond: MOV 80H,#34H'),
  'wait.asm': source('wait: BBC PDR4:2,wait'),
  'serial.asm': source(' MOV SDR,#5AH'),
  'segments.asm': source(' MOV SEGR,#01H'),
  'careless.asm': source(' MOV A,90H'),
  'two/board.ts': `${IMPORTS} export default (sim) => { process.stdout.write('chatter');
    new MB89950(sim, 'a', { firmware }); new MB89950(sim, 'b', { firmware, clock: MHz(2.5) }); }`,
  'none.ts': `${IMPORTS} export default (sim) => new ClockSource(sim, 'bell\\x07\\x9b', { frequency: 1000 });`,
  'throws.ts': `${IMPORTS}\nexport default (sim) => sim.missing();`,
  'late.ts': `${IMPORTS} export default (sim) => sim.spawn(async () => { await sim.wait(ms(3));\nthrow new Error('late'); });`,
  'broken/board.ts': `import { loadFirmware } from 'pinwave/mb89950';
    export default () => loadFirmware(new URL('a.asm', import.meta.url));`,
  'broken/a.asm': 'FROB\nFROB',
  'empty.ts': 'export const board = 1;',
});

async function json(file, ...args) {
  const { code, stdout, stderr } = await pinwave('run', at(file), '--json', ...args);
  return { code, stderr, result: JSON.parse(stdout) };
}

test('--until stops before the instruction, and --json has the fixed form', async () => {
  const { code, result } = await json('store.asm', '--for', '200ms', '--until', 'second', '--dump', '0x80:2');
  expect(code).toBe(0);
  expect(result).toEqual({
    timeNs: expect.any(Number),
    instructions: 1,
    cycles: 4,
    cpu: { pc: 0xe003, a: 0, t: 0, ix: 0, ep: 0, sp: 0, ps: 0x30 },
    dumps: [{ address: 0x80, bytes: [0x12, 0] }],
    diagnostics: [],
  });
  expect((await json('store.asm', '--until', '0xE003', '--dump', '80H:2')).result).toEqual(result);
  expect((await json('store.asm', '--until', 'reset')).result.instructions).toBe(0);
});

test('--dump knows the registers by name', async () => {
  const { result } = await json('serial.asm', '--dump', 'sdr');
  expect(result.dumps).toEqual([{ address: 0x1d, bytes: [0x5a] }]);
});

test("the assembler's errors begin with their own place, which is relative below the working folder", async () => {
  const errorsIn = (file) => `${file}:1:1: unknown instruction FROB\n${file}:2:1: unknown instruction FROB`;
  expect((await json('broken')).stderr).toBe(`error: ${errorsIn(at('broken/a.asm'))}\n`);
  expect((await json('throws.ts')).stderr).toContain(`error: ${at('throws.ts')}:4: `);
  const cwd = vi.spyOn(process, 'cwd').mockReturnValue(at('.'));
  onTestFinished(() => cwd.mockRestore());
  const { stderr, result } = await json('broken');
  expect([stderr, result.error]).toEqual([`error: ${errorsIn('broken/a.asm')}\n`, errorsIn('broken/a.asm')]);
});

test('a missed --until exits with 1 and still prints the object', async () => {
  const { code, result, stderr } = await json(
    'wait.asm',
    '--for',
    '70ms',
    '--until',
    'done',
    '--drive',
    'P42=0',
  );
  expect([code, result.timeNs]).toEqual([1, 70e6]);
  expect(stderr).toMatch(/done was not reached in 70 ms.*wait\.asm:3/);
});

test('--drive times count from 0, on RST too', async () => {
  const key = await json('wait.asm', '--until', 'done', '--drive', 'P42=1@60ms', '--drive', 'p42=0');
  expect(key.result.timeNs - 60e6).toSatisfy((late) => late > 0 && late <= 8000);
  const reset = await json('store.asm', '--until', 'done', '--drive', 'RST=0', '--drive', 'RST=z@0.3s');
  expect(reset.result.timeNs - 300e6).toSatisfy((late) => late > 0 && late < 50e3);
});

test("the chip's options apply", async () => {
  const time = async (...args) => (await json('store.asm', '--until', 'done', ...args)).result.timeNs;
  const usual = await time();
  expect(await time('--clock', '2.5MHz')).toBe(2 * usual);
  expect(await time('--ppm', '-500000')).toBe(2 * usual);
  expect(await time('--stabilisation', 'short')).toBeLessThan(4e6);
  expect(await time('--x0', '2500kHz', '--stabilisation', 'short')).toBeGreaterThan(6.5e6);
  expect((await json('wait.asm', '--until', 'done', '--pull-ups', 'P42')).code).toBe(0);
  expect((await json('store.asm', '--until', 'done', '--no-power-on-reset')).result.timeNs).not.toBe(usual);
  expect((await json('store.asm', '--fill', '0xA5', '--dump', '0x90')).result.dumps[0].bytes).toEqual([0xa5]);
  expect((await json('store.asm', '--part', 'MB89951')).result.error).toMatch(/MB89951/);
  const random = async (seed) =>
    (await json('store.asm', '--fill', 'random', '--seed', seed, '--dump', '0x90:8')).result.dumps;
  expect(await random('7')).toEqual(await random('7'));
  expect(await random('7')).not.toEqual(await random('8'));
});

test.each([
  ['p00-p07', []],
  ['segr', []],
  ['NONE', ['segment-mask']],
])('--segment-pins %s', async (groups, codes) => {
  const { result } = await json('segments.asm', '--until', 'done', '--segment-pins', groups);
  expect(result.diagnostics.map(({ code }) => code)).toEqual(codes);
});

test('a diagnostic can be fatal or silent', async () => {
  const fatal = await json('careless.asm', '--fatal', 'uninitialised-read');
  expect([fatal.code, fatal.result.diagnostics[0].code]).toEqual([1, 'uninitialised-read']);
  const silent = await json('careless.asm', '--fatal', 'all', '--silence', 'uninitialised-read');
  expect([silent.code, silent.result.diagnostics]).toEqual([0, []]);
});

test('the summary shows both duties of key-pwm, and the VCD lands in a new folder', async () => {
  const { stdout } = await pinwave('run', 'scenarios/key-pwm', '--for', '200ms', '--vcd', at('new/key.vcd'));
  expect(stdout).toMatch(/3\.2768 ms .* duty 50 %\n.*3\.2768 ms .* duty 25 %/);
  expect(stdout).toContain('INT1 × 2');
  expect(parseVcd(readFileSync(at('new/key.vcd'))).duration).toBe(200e6);
});

test('a glass is drawn, and named in the JSON', async () => {
  const args = ['run', 'scenarios/lcd-clock', '--for', '3s'];
  expect((await pinwave(...args)).stdout).toContain('glass shows "000002"');
  expect(JSON.parse((await pinwave(...args, '--json')).stdout).displays).toEqual({ glass: '000002' });
});

test("with two chips --chip chooses, and a board's own output goes to standard error", async () => {
  const first = await json('two', '--until', 'done');
  const second = await json('two', '--until', 'done', '--chip', 'b');
  expect(second.result.timeNs).toBe(2 * first.result.timeNs);
  expect([first.result.chips.b.instructions, first.stderr]).toEqual([0, 'chatter']);
});

test('a board needs no chip, and its names cannot steer the terminal', async () => {
  const { stdout } = await pinwave('run', at('none.ts'), '--for', '10ms');
  expect(stdout).toContain('bell\\u{7}\\u{9b}.out');
  expect(stdout).toContain('periods of 1 ms (1000 Hz), duty 50 %');
  const { result } = await json('none.ts', '--for', '1ms');
  expect([result.cpu, result.diagnostics[0].message]).toEqual([
    null,
    'bell\x07\x9b.out is connected to nothing',
  ]);
});

test.each([
  [1, 'throws.ts', [], /throws\.ts:4: sim\.missing is not a function/],
  [1, 'late.ts', [], /late\.ts:4: At 3 ms: late/],
  [1, 'empty.ts', [], /must export its board/],
  [1, 'absent.asm', [], /no such file/],
  [1, '.', [], /no board\.ts/],
  [1, 'none.ts', ['--dump', '0'], /--dump needs a chip/],
  [1, 'store.asm', ['--until', 'nowhere'], /no symbol nowhere/],
  [1, 'store.asm', ['--until', 'SECOND'], /did you mean second\?/],
  [1, 'store.asm', ['--drive', 'P99=1'], /no pin P99/],
  [1, 'store.asm', ['--vcd', at('store.asm')], /is an input/],
  [1, 'store.asm', ['--spice', at('store.asm')], /is an input/],
  [2, 'store.asm', ['--vcd', at('same'), '--spice', at('same')], /--vcd and --spice name one file/],
  [2, 'two', ['--clock', '4MHz', '--no-reset-output'], /--clock, --no-reset-output: only for firmware/],
  [2, 'store.asm', ['--for', '200'], /such as 200ms/],
  [2, 'store.asm', ['--for', '9999h'], /104 days/],
  [2, 'store.asm', ['--clock', '5'], /from 1 kHz/],
  [2, 'store.asm', ['--part', 'Z80'], /choose one of/],
  [2, 'store.asm', ['--segment-pins', 'P00'], /It must be .*P00-P07/],
  [2, 'store.asm', ['--drive', 'P42=2@1ms'], /0, 1, z/],
  [2, 'store.asm', ['--dump', '0xFFFF:2'], /ending by 0xFFFF/],
  [2, 'store.asm', ['--frob'], /unknown option/],
])('exit %i for %s %j', async (expected, file, args, message) => {
  const { code, stderr } = await pinwave('run', at(file), ...args);
  expect(stderr).toMatch(message);
  expect(stderr).not.toMatch(/^\s+at /m);
  expect(code).toBe(expected);
});

test('--spice writes the circuit and its drives as a deck', async () => {
  const { code, stdout } = await pinwave(
    'run',
    'scenarios/pwm-dac',
    '--for',
    '70ms',
    '--spice',
    at('new/dac.cir'),
  );
  expect([code, stdout]).toEqual([0, expect.stringMatching(/Wrote .*dac.cir/)]);
  const deck = readFileSync(at('new/dac.cir'), 'utf8');
  expect(deck).toContain('R_resistor pwm out 47000');
  expect(deck).toMatch(/^V_pwm pwm_drive 0 PWL\(.*^\.tran 1400n 70000000n uic$.*^\.end\n$/ms);
});
