import { expect, test } from 'vitest';
import { pinwave, scratch, source } from '../test-kit/command';
import { grouped } from '../../kernel/counted';

/** One terminal sends to another. */
const sending = (data) => `import { UartTerminal } from 'pinwave/parts';
  export default (sim) => {
    const [from, to] = ['from', 'to'].map((name) => new UartTerminal(sim, name, { baud: 10_000 }));
    sim.connect(from.pins.tx, to.pins.rx);
    from.send(${JSON.stringify(data)});
  };`;

/** Ten pulses on a pin that `wiring` loads. Each level lasts for 40 cycles, which is 32 µs. */
const pulsing = (name, wiring) => `import { pullDown, pullUp } from 'pinwave';
  import { assemble, MB89950 } from 'pinwave/mb89950';
  import { Capacitor } from 'pinwave/parts';
  const code = ${JSON.stringify(
    source(
      ` MOV PDR4,#0\n MOV DDR4,#1\n${['SETB', 'CLRB']
        .map((op) => ` ${op} ${name}\n${' NOP\n'.repeat(36)}`)
        .join('')
        .repeat(10)}`,
    ),
  )};
  export default (sim) => {
    const pin = new MB89950(sim, 'mcu', { firmware: assemble(code) }).pins.${name};
    ${wiring};
  };`;

const clocked = (options, lead = 0) => `import { clockSignal } from 'pinwave';
  export default async (sim) => { clockSignal(sim, 'clk', ${options}); ${lead ? `await sim.run(${lead});` : ''} };`;

const at = scratch({
  'clock.ts': clocked('{ period: 10 }'),
  'late-clock.ts': clocked('{ period: 10, duty: 0.3, start: 25 }'),
  'running-clock.ts': clocked('{ period: 10 }', 20),
  'loaded.ts': pulsing('P40', 'sim.connect(pin, pullDown(500))'),
  'light.ts': pulsing('P40', 'sim.connect(pin, pullDown(100_000))'),
  'held.ts': pulsing('P40', 'sim.connect(pin, sim.vcc)'),
  'open.ts': pulsing('P30', ''),
  'weak.ts': pulsing('P30', 'sim.connect(pin, pullUp(300_000), pullDown(200_000))'),
  'slow.ts': pulsing(
    'P30',
    `const { a, b } = new Capacitor(sim, 'c', { farads: 10e-9 }).pins;
     sim.connect(pin, a, pullUp(10_000));
     sim.connect(b, sim.ground)`,
  ),
  'flood.ts': `export default (sim) => { for (let n = 0; n < 1200; n++) sim.report('flood', 'Number ' + n); };`,
  'masked.asm': source(' MOV TBTC,#00001001B'),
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

test('wake-ups are told by source, and requests that get no handler are told too', async () => {
  const lock = await summary('scenarios/keypad-lock', '--for', '90ms');
  expect(lock).toContain('Wake-ups: INT0 from stop at 50 ms; TBT from sleep at ');
  expect(lock).toContain('Interrupts taken: none\n  Requests not taken: INT0 at 50 ms; TBT at ');
  expect(await summary(at('masked.asm'))).toMatch(/Requests not taken: TBT waiting since [\d.]+ ms\n/);
});

test.each([
  // The load equals the output's resistance.
  ['loaded.ts', 21, 'high reaches only 2.5 V'],
  ['held.ts', 21, 'low gets no lower than 5 V'],
  ['open.ts', 19, 'released, it floats'],
  // 5 V × 200 kΩ / 500 kΩ.
  ['weak.ts', 19, 'released, it reaches only 2 V'],
  // 32 µs of a time constant of 100 µs: 27 % of the way from about 0.05 V to 5 V.
  ['slow.ts', 19, 'released, it reaches only 1.4 V'],
])('%s: a pin whose net does not follow is told by what it drove', async (file, changes, phrase) => {
  const lines = (await summary(at(file), '--for', '60ms')).split('Pins\n')[1].split(/\n */);
  expect(lines[0]).toContain(`drove ${changes} changes`);
  expect(lines[1]).toBe(phrase);
  expect(lines[2]).toMatch(/^as driven, from .* periods of 64 µs \(15625 Hz\), duty 50 %$/);
});

test('a pin whose net follows is told by its edges alone', async () => {
  const text = await summary(at('light.ts'), '--for', '60ms');
  expect(text).toContain('mcu.P40  20 edges');
  expect(text).not.toContain('drove');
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

test.each([
  ['clock.ts', '100ns', 'clk  21 changes, the last at 100 ns; now true'],
  ['clock.ts', '99ns', 'clk  20 changes, the last at 95 ns; now false'],
  ['clock.ts', '10s', 'clk  2,000,000,001 changes, the last at 10 s; now true'],
  ['late-clock.ts', '24ns', 'No pin or signal changed'],
  ['late-clock.ts', '40ns', 'clk  4 changes, the last at 38 ns; now false'],
  ['running-clock.ts', '36ns', 'clk  3 changes, the last at 35 ns; now false'],
])("a clock's edges are counted without being events: %s for %s", async (file, time, line) => {
  expect(await summary(at(file), '--for', time)).toContain(line);
});

test('diagnostics that the log dropped are counted', async () => {
  expect(await summary(at('flood.ts'))).toMatch(
    /with 1,200 diagnostics[^]*and 970 more, which --json lists\n {2}and 200 more, which the full log dropped\n/,
  );
  expect(JSON.parse(await summary(at('flood.ts'), '--json')).droppedDiagnostics).toBe(200);
  expect(JSON.parse(await summary(at('empty.ts'), '--json'))).not.toHaveProperty('droppedDiagnostics');
});

test('counts have their thousands marked', () => {
  expect([0, 999, 1000, 123456, 1234567].map(grouped)).toEqual(['0', '999', '1,000', '123,456', '1,234,567']);
});

test("a net's name heads its lines, and --drive accepts it", async () => {
  const text = await summary('scenarios/keypad-lock', '--for', '10ms', '--drive', 'SCL=0@8ms');
  expect(text).toMatch(/\n {2}SCL \(mcu\.P31\) +1 edge at 8 ms; now low\n/);
});

test("a board's decoders are listed with their counts and faults", async () => {
  // The first try at the code meets a stuck SDA. The second is one write of the address and one read.
  expect(await summary('scenarios/keypad-lock', '--for', '2.2s')).toMatch(
    /\nDecoders\n {2}I2C SDA {2}2 transactions, 1 fault\n +[\d.]+ ms {2}SCL pulses without a START \[framing\]\n/,
  );
});

test('a diagnostic that begins with its part does not get that name twice', async () => {
  const file = scratch({
    'grumble.ts': `import { Module } from 'pinwave';
      export default (sim) => {
        const part = new Module(sim, 'sensor');
        part.report('one', 'sensor: too fast');
        part.report('two', 'too slow');
      };`,
  });
  const { stdout } = await pinwave('run', file('grumble.ts'), '--for', '1ms');
  expect(stdout).toContain('0 ns  sensor: too fast [one]\n  0 ns  sensor: too slow [two]');
});
