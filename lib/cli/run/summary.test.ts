import { expect, test } from 'vitest';
import { pinwave, scratch, source } from '../command.test-kit';
import { grouped } from './wording';

/** One terminal sends to another. */
const sending = (data) => `import { UartTerminal } from 'pinwave/parts';
  export default (sim) => {
    const [from, to] = ['from', 'to'].map((name) => new UartTerminal(sim, name, { baud: 10_000 }));
    sim.connect(from.pins.tx, to.pins.rx);
    from.send(${JSON.stringify(data)});
  };`;

const at = scratch({
  'unserved.asm': source(' MOV WDTC,#5'),
  'lines.ts': sending(Array.from({ length: 12 }, (_, n) => `line ${n}\r\n`).join('')),
  'binary.ts': sending([0x1b, 0x5b, 0x32, 0x4a, 0xff]),
  'empty.ts': 'export default () => {};',
  'bursts.ts': `import { Module, us } from 'pinwave';
    export default (sim) => {
      const clock = new (class extends Module { out = this.pin('out', { optional: true }); })(sim, 'clock');
      clock.out.write(0);
      sim.spawn(async () => {
        for (let edge = 0; edge < 10 * 16; edge++) {
          await sim.wait(us(edge % 16 === 0 ? 100 : 5));
          clock.out.write(1 - (edge % 2));
        }
      });
    };`,
});

const summary = async (file, ...args) => (await pinwave('run', file, ...args)).stdout;

test('resets are told by cause', async () => {
  const pulse = ['--drive', 'RST=0@60ms', '--drive', 'RST=z@61ms'];
  expect(await summary(at('unserved.asm'), '--for', '2s', ...pulse)).toMatch(
    /Resets: power-on at 0 ns; external at 60 ms; watchdog × 2, the last at 1\.\d+ s\n/,
  );
});

test("a terminal's last lines are shown, or its bytes if they are not text", async () => {
  expect(await summary(at('lines.ts'))).toMatch(
    /\nto received\n {2}\.\.\.\n {2}line 2\n(.*\n){8} {2}line 11\n\n/,
  );
  expect(await summary(at('binary.ts'))).toContain('\nto received\n  1B 5B 32 4A FF\n');
});

test('a net is told once, and a data line by its pulse widths', async () => {
  const [, pins] = (await summary(at('lines.ts'))).split('Pins\n');
  expect(pins.split('\n').map((line) => line.trim())).toEqual([
    expect.stringMatching(/^from\.tx +\d+ edges/),
    'wired to to.rx',
    expect.stringMatching(/^high for 100 µs to .*, low for 100 µs to /),
    '',
  ]);
});

test("a clock's bursts make one line", async () => {
  expect(await summary(at('bursts.ts'))).toMatch(
    /now low\n +from 100 µs: 70 periods of 10 µs \(100000 Hz\), duty 50 %, in 10 runs\n$/,
  );
});

test('a board without a chip shows its signals, or says that nothing happened', async () => {
  expect(await summary('scenarios/producer-consumer')).toContain(
    "consumer.text  11 changes, the last at 110 µs; now 'Hello, pins'",
  );
  expect(await summary(at('empty.ts'))).toContain('No pin or signal changed');
});

test('counts have their thousands marked', () => {
  expect([0, 999, 1000, 123456, 1234567].map(grouped)).toEqual(['0', '999', '1,000', '123,456', '1,234,567']);
});
