import { filter } from 'rxjs';
import { expect, test } from 'vitest';
import { ms, recordEdges, Simulation, us } from 'pinwave';
import { UartTerminal } from 'pinwave/parts';

function bench(options) {
  const sim = new Simulation();
  const terminal = new UartTerminal(sim, 'terminal', { baud: 10_000, ...options });
  async function play(bits, bitTime = us(100)) {
    for (const bit of `1${bits.replaceAll(' ', '')}1`) {
      sim.drive(terminal.pins.rx, Number(bit));
      await sim.run(bitTime);
    }
  }
  return { sim, terminal, play, codes: () => sim.diagnostics.map(({ code }) => code) };
}

test.each([
  [{}, 'Hi', '0 00010010 1 0 10010110 1'],
  [{ dataBits: 7, parity: 'even' }, 'AC', '0 1000001 0 1 0 1100001 1 1'],
  [{ parity: 'odd', stopBits: 2 }, 'AC', '0 10000010 1 11 0 11000010 0 11'],
  [{ dataBits: 9 }, [0x141], '0 100000101 1'],
  [{}, 'é', '0 11000011 1 0 10010101 1'],
])('%j sends and receives %j as %s', async (options, data, bits) => {
  const { sim, terminal, play, codes } = bench(options);
  await sim.run(ms(1));
  terminal.send(data);
  await sim.run(us(50));
  let sent = '';
  for (; terminal.sending.value; await sim.run(us(100))) sent += terminal.pins.tx.level;
  expect(sent).toBe(bits.replaceAll(' ', ''));

  await play(bits);
  expect(typeof data === 'string' ? terminal.text : terminal.bytes).toEqual(data);
  expect(codes()).toEqual([]);
});

test('a long burst does not drift, and the line idles for a bit before the first', async () => {
  const { sim, terminal } = bench({ baud: 9600 });
  const recorder = recordEdges(terminal.pins.tx);
  terminal.send('U'.repeat(480));
  terminal.send('U'.repeat(480));
  await sim.until(terminal.sending.fall$, { within: ms(1001) });
  expect([recorder.edges[0].timeNs, recorder.edges.length, sim.now()]).toEqual([
    104_167, 9600, 1_000_104_167,
  ]);
});

test('a sender at half the rate gives garbage and a framing diagnostic', async () => {
  const { terminal, play, codes } = bench();
  await play('0 10000010 1', us(200));
  expect(terminal.bytes[0]).toBe(0x06);
  expect(codes()).toEqual(['uart-framing']);
});

test('each wrong parity bit is counted', async () => {
  const { terminal, play, codes } = bench({ parity: 'even' });
  await play('0 10000010 1 1 0 10000010 0 1 0 11000010 0 1');
  expect([terminal.text, terminal.parityErrors.value, codes()]).toEqual(['AAC', 2, ['uart-parity']]);
});

test('a spike is no start bit, and a break is one faulty byte', async () => {
  const { sim, terminal, play } = bench();
  await play('0', us(40));
  await sim.run(ms(2));
  expect(terminal.bytes).toEqual([]);
  await play('0', ms(5));
  expect([terminal.bytes, terminal.framingErrors.value]).toEqual([[0], 1]);
});

test('remembers only the latest 65 536 bytes', async () => {
  const { sim, terminal } = bench({ baud: 1e6, dataBits: 5 });
  sim.connect(terminal.pins.tx, terminal.pins.rx);
  terminal.send([...Array(140_000).fill(0), 31]);
  await sim.until(terminal.byte$.pipe(filter((byte) => byte === 31)), { within: ms(1000) });
  expect([terminal.bytes.length, terminal.text.length, terminal.bytes.at(-1)]).toEqual([65_536, 65_536, 31]);
  terminal.clear();
  expect([terminal.text, terminal.bytes]).toEqual(['', []]);
});

test('refuses a format or a byte that cannot be', () => {
  expect(() => bench({ baud: 0 })).toThrow('terminal needs a baud rate above 0');
  expect(() => bench({ parity: 'mark' })).toThrow('not mark');
  expect(() => bench({ dataBits: 7 }).terminal.send([0x80])).toThrow('cannot send 128 in 7 data bits');
});

test('a missed wait names the stream, and quotes what was received', async () => {
  const { sim, terminal } = bench();
  sim.connect(terminal.pins.tx, terminal.pins.rx);
  terminal.send('no\x1b\x9b\n');
  await expect(
    sim.until(terminal.text$.pipe(filter((text) => text === 'yes')), { within: ms(9) }),
  ).rejects.toThrow(
    'Waited 9 ms for terminal.text, and gave up at 9 ms\n  terminal: has received "no\\u001b?\\n"',
  );
  await expect(sim.until(terminal.byte$, { within: ms(1) })).rejects.toThrow('for terminal.byte,');
});
