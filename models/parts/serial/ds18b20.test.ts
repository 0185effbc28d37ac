import { expect, test } from 'vitest';
import { ms, pullUp, Simulation, us } from 'pinwave';
import { Capacitor, DS18B20, Supply } from 'pinwave/parts';
import { messagesOf } from './test-kit/benches';
import { oneWireBoard } from './test-kit/boards';

/** In µs. These are the times that Maxim recommends. */
const TIMES = { reset: 480, presence: 70, pause: 410, one: 6, zero: 60, sample: 15, slot: 70 };

function bench(parts = [{}], changes = {}) {
  const times = { ...TIMES, ...changes };
  const sim = new Simulation();
  const sensors = parts.map((options, n) => new DS18B20(sim, `sensor${n || ''}`, options));
  const { DQ } = sensors[0].pins;
  sim.connect(DQ, pullUp(4700), ...sensors.slice(1).map(({ pins }) => pins.DQ));
  async function pulse(low, sample, length) {
    await sim.run(0);
    sim.drive(DQ, 0);
    await sim.run(us(low));
    sim.drive(DQ, 'z');
    await sim.run(us(Math.max(0, sample - low)));
    const seen = DQ.bit;
    await sim.run(us(length - Math.max(low, sample)));
    return seen;
  }
  const slot = (bit) => pulse(bit ? times.one : times.zero, times.sample - 0.1, times.slot);
  const reset = () =>
    pulse(times.reset, times.reset + times.presence, times.reset + times.presence + times.pause);
  /** R resets, two hexadecimal digits are written, and r9 reads nine bytes. A `-` is a reset that nobody answers. */
  async function talk(script) {
    const heard = [];
    for (const word of script.split(' ')) {
      if (word === 'R' && (await reset())) heard.push('-');
      for (let count = word === 'R' ? 0 : word[0] === 'r' ? +word[1] : 1; count > 0; count--) {
        let byte = 0;
        for (let n = 0; n < 8; n++)
          byte |= (await slot(word[0] === 'r' || (parseInt(word, 16) >> n) & 1)) << n;
        if (word[0] === 'r') heard.push(byte.toString(16).padStart(2, '0'));
      }
    }
    return heard.join(' ');
  }
  /** Each ROM that answers a search, as a number. */
  async function search(command, prefix = []) {
    await talk(`R ${command}`);
    const [bits, found] = [[], []];
    const forks = [];
    for (let n = 0; n < 64; n++) {
      const [bit, complement] = [await slot(1), await slot(1)];
      if (bit && complement) return [];
      if (n >= prefix.length && bit === complement) forks.push([...bits, 1]);
      bits.push(prefix[n] ?? bit);
      await slot(bits[n]);
    }
    found.push(parseInt(bits.slice(8, 56).reverse().join(''), 2));
    for (const fork of forks) found.push(...(await search(command, fork)));
    return found.sort((a, b) => a - b);
  }
  return { sim, sensors, sensor: sensors[0], talk, slot, search };
}

test.each([15, 30, 60])('a part that samples after %i µs has 85 °C at power-on', async (time) => {
  const { sim, talk } = bench([{ sampleTime: us(time) }]);
  expect([await talk('R cc be r9 r1'), messagesOf(sim)]).toEqual(['50 05 4b 46 7f ff 0c 10 1c ff', []]);
});

test('its ROM has the family, the serial number and their CRC', async () => {
  expect(await bench([{ serial: 0x0000_0674_dc1e }]).talk('R 33 r8')).toBe('28 1e dc 74 06 00 00 5e');
});

test.each([
  [125, 'd0 07'],
  [25.0625, '91 01'],
  [0.5, '08 00'],
  [-0.5, 'f8 ff'],
  [-25.0625, '6f fe'],
  [-55, '90 fc'],
])("%d °C reads as in the data sheet's table", async (celsius, bytes) => {
  const { sim, talk } = bench([{ celsius }]);
  await talk('R cc 44');
  await sim.run(ms(750));
  expect([await talk('R cc be r2'), messagesOf(sim)]).toEqual([bytes, []]);
});

test.each([
  ['1f', 93.75, '98 01'],
  ['3f', 187.5, '9c 01'],
  ['5f', 375, '9e 01'],
  ['7f', 750, '9f 01'],
])('with the configuration %s, a conversion takes %d ms', async (configuration, time, bytes) => {
  const { sim, talk, slot } = bench([{ celsius: 25.9375 }]);
  await talk(`R cc 4e 00 00 ${configuration} R cc 44`);
  await sim.run(ms(time - 0.05));
  expect([await slot(1), await slot(1), await talk('R cc be r2')]).toEqual([0, 1, bytes]);
});

test('a search finds each part, an alarm search the hot and the cold one, and Match ROM picks one', async () => {
  const parts = [80, 72, 70].map((celsius, n) => ({
    celsius,
    serial: [5, 4, 2 ** 47][n],
    sampleTime: us(15 * 2 ** n),
  }));
  const { sim, sensors, talk, search } = bench(parts);
  expect([await search('f0'), await search('ec')]).toEqual([[4, 5, 2 ** 47], []]);
  await talk('R cc 44');
  await sim.run(ms(750));
  expect(await search('ec')).toEqual([5, 2 ** 47]);
  const rom = sensors[1].rom.map((byte) => byte.toString(16)).join(' ');
  expect([await talk(`R 55 ${rom} be r2`), messagesOf(sim)]).toEqual(['80 04', []]);
});

test('only what is copied outlasts a recall, and a loss of power', async () => {
  const { sim, sensor, talk } = bench();
  const supply = new Supply(sim, 'supply');
  sim.connect(supply.pins.out, sensor.pins.VDD);
  await talk('R cc 4e 01 02 00 R cc 48');
  await sim.run(ms(10));
  expect(await talk('R cc 4e 03 04 7f R cc b8 R cc be r5 R cc b4 r1 R cc 4e 05 06 7f')).toBe(
    '50 05 01 02 1f ff',
  );
  supply.set(0);
  await talk('R');
  sim.drive(sensor.pins.DQ, 0);
  await sim.run(ms(1));
  supply.set(5);
  expect([await talk('R cc be r5'), messagesOf(sim)]).toEqual(['50 05 01 02 1f', []]);
});

test.each([
  [750, '90 01', []],
  [700, '50 05', ['parasite-power']],
  [0, '50 05', ['parasite-power']],
])('on parasite power, with a strong pull-up for %i ms', async (time, bytes, codes) => {
  const { sim, sensor, talk } = bench([{}], { slot: 65 });
  sim.connect(sensor.pins.VDD, sim.ground);
  expect(await talk('R cc b4 r1 R cc 44')).toBe('00');
  sim.drive(sensor.pins.DQ, 1);
  await sim.run(ms(time));
  sim.drive(sensor.pins.DQ, 'z');
  await sim.run(ms(750 - time));
  expect([await talk('R cc be r2'), sim.diagnostics.map(({ code }) => code)]).toEqual([bytes, codes]);
});

test('a cable of 500 pF is no fault', async () => {
  const { sim, sensor, talk } = bench();
  const { a, b } = new Capacitor(sim, 'cable', { farads: 500e-12, initialVolts: 5 }).pins;
  sim.connectBus([a, b], [sensor.pins.DQ, sim.ground]);
  expect([await talk('R cc be r2'), messagesOf(sim)]).toEqual(['50 05', []]);
});

test.each([
  [
    { reset: 400 },
    'R',
    'a low pulse is 400 µs, and must be up to 120 µs for a 0, or at least 480 µs for a reset',
  ],
  [{ pause: 200 }, 'R cc', 'the pause after a reset is 270 µs, and must be at least 480 µs'],
  [{ one: 20 }, 'R cc', 'the low of a write slot is 20 µs, and must be up to 15 µs for a 1'],
  [{ zero: 45 }, 'R cc', 'the low of a write slot is 45 µs'],
  [{ one: 0.5 }, 'R cc', 'the low that begins a slot is 500 ns'],
  [{ slot: 60.5 }, 'R cc', 'the recovery between two slots is 500 ns'],
  [{}, 'cc', 'a command comes before any reset pulse'],
  [{}, 'R 44', '44H is no ROM command'],
  [{}, 'R cc cc', 'CCH is no function command'],
  [{}, 'R cc 4e 00 00 R', 'a reset comes after 2 of the 3 bytes of Write Scratchpad'],
  [{}, 'R cc 44 be', 'each command begins with a reset pulse'],
  [{}, 'R cc 44 R cc be', 'sensor is read during a conversion, which at 12 bits takes 750 ms'],
])('with %o, %s is told', async (times, script, message) => {
  const { sim, talk } = bench([{}], times);
  await talk(script);
  expect(messagesOf(sim)).toEqual([expect.stringContaining(message)]);
});

test('Read ROM with two parts on the bus is told', async () => {
  const { sim, talk } = bench([{ serial: 1 }, { serial: 3 }]);
  await talk('R 33 r2');
  expect(messagesOf(sim)).toEqual([expect.stringMatching(/^sensor1: .* another part that sends too/)]);
});

test('firmware converts, polls and reads', async () => {
  const { sim, lines, run } = oneWireBoard('R cc 44 poll R cc be r r');
  sim.connect(new DS18B20(sim, 'sensor', { celsius: -10.5, resolution: 9 }).pins.DQ, lines[0]);
  expect([await run(4), messagesOf(sim)]).toEqual([[0, 0, 0x58, 0xff], []]);
});

test('an injected fault hides the part or spoils its CRC, until it is ended', async () => {
  const { sim, sensors, talk } = bench();
  const [sensor] = sensors;
  sensor.injectFault('no-presence');
  expect(await talk('R cc be r2')).toBe('- ff ff');
  sensor.injectFault('bad-crc');
  expect(await talk('R cc be r9')).toBe('50 05 4b 46 7f ff 0c 10 e3');
  sensor.injectFault('none');
  expect(await talk('R cc be r9')).toBe('50 05 4b 46 7f ff 0c 10 1c');
  expect(messagesOf(sim)).toEqual([]);
  expect(() => sensor.injectFault('crc')).toThrow(
    "the fault must be 'none', 'no-presence' or 'bad-crc', not 'crc'",
  );
});
