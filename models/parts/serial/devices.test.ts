import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Module, ms, ns, Simulation, us } from 'pinwave';
import { Capacitor, Eeprom24C02, I2cDevice, I2cTarget, SpiDevice, SpiTarget, Supply } from 'pinwave/parts';
import { i2cController, messagesOf, spiController } from './test-kit/benches';
import { i2cBoard, spiBoard } from './test-kit/boards';

const registers = {
  id: { address: 0, reset: 0x5a, readOnly: true },
  config: { address: 1, reset: 0x80, writeMask: 0x0f },
  limit: { address: 2, bits: 16, reset: 0x4b00 },
  result: { address: 3, bits: 16, read: () => -25.5 * 256 },
};

describe('on I2C', () => {
  function bench(options = {}, controller = {}) {
    const sim = new Simulation();
    const device = new I2cDevice(sim, 'device', { address: 0x48, registers, ...options });
    return { sim, device, talk: i2cController(sim, device.pins, controller) };
  }

  test('registers of both widths are written and read in a row', async () => {
    const { sim, device, talk } = bench();
    expect(await talk('S 90 01 ff 12 34 P S 90 00 S 91 r r r r r n P')).toBe('5a 8f 12 34 e6 80');
    expect([device.registers.limit.value, messagesOf(sim)]).toEqual([0x1234, []]);
    expect(device.summary().lines).toEqual([
      '00  id      5A',
      '01  config  8F',
      '02  limit   1234',
      '03  result  E680',
    ]);
  });

  test.each([
    [{ autoIncrement: false }, 'S 90 02 P S 91 r r n P S 91 r n P', '4b 00 4b 4b 00'],
    [{ autoIncrement: 'wrap' }, 'S 90 03 S 91 r r n P', 'e6 80 5a'],
    [{ littleEndian: true }, 'S 90 02 S 91 r n P', '00 4b'],
    [{ headerBytes: 2, registers: { id: { address: 0x10f, reset: 0xea } } }, 'S 90 01 0f S 91 n P', 'ea'],
    [
      { decode: (byte) => ({ address: byte & 0x7f, increment: byte > 0x7f }) },
      'S 90 00 S 91 r n S 90 80 S 91 r n P',
      '5a 5a 5a 80',
    ],
    [{ address: () => 0x49 }, 'S 90 P S 93 n P', '- 5a'],
  ])('with %o', async (options, script, heard) => {
    const { sim, talk } = bench(options);
    expect([await talk(script), messagesOf(sim)]).toEqual([heard, []]);
  });

  test('by bytes, a wide register can be entered in the middle, and does not tear', async () => {
    let count = 0x01ff;
    const table = { count: { address: 4, bits: 16, read: () => count }, offset: { address: 6, bits: 24 } };
    const { device, talk } = bench({ addressing: 'byte', registers: table });
    expect(await talk('S 90 07 ab P S 90 05 S 91 r r n P')).toBe('ff 00 ab');
    expect(device.registers.offset.value).toBe(0x00ab00);
    await talk('S 90 04 S 91');
    count++;
    expect(await talk('r n P')).toBe('01 ff');
  });

  test.each([
    ['S 90 00 01 P', 'device ignores a write to id, which is read-only'],
    ['S 90 03 01 02 P', 'device ignores a write to result, which is read-only'],
    ['S 90 09 01 P', 'device is written at 09H, where it has no register'],
    ['S 90 09 S 91 n P', 'device is read at 09H, where it has no register'],
    ['S 90 02 01 P', 'device: a write to limit ends after 1 of its 2 bytes'],
    ['S 90 00 S 91 r P', 'device: a STOP comes after an acknowledge; the last byte of a read must be left'],
    ['S 90 01 S 91 r P', 'device: it holds SDA low against a STOP after an acknowledge'],
    ['S 48 01 P', 'the address 24H; the address 48H goes in the upper seven bits of the byte'],
  ])('%s is told: %s', async (script, message) => {
    const { sim, talk } = bench();
    await talk(script);
    expect(messagesOf(sim)).toEqual([expect.stringContaining(message)]);
  });

  test('a scan of the bus, and its recovery by nine clocks, are no mistakes', async () => {
    const { sim, talk } = bench();
    expect(await talk('.111111111 P S 8e P S 90 P S .111111111 S P')).toBe('-');
    expect(messagesOf(sim)).toEqual([]);
  });

  test('a clock is held to the limits of the mode', async () => {
    const [fast, standard] = [bench({}, { step: us(1) }), bench({ maxFrequency: 100_000 }, { step: us(1) })];
    for (const { talk } of [fast, standard]) expect(await talk('S 91 n P')).toBe('5a');
    expect(messagesOf(fast.sim)).toEqual([]);
    expect(messagesOf(standard.sim)).toContain("device: SCL's low is 2 µs, and must be at least 4.7 µs");
  });

  const slow = { registers: { slow: { address: 0, bits: 16, reset: 0x1234, stretch: ms(1) } } };

  test.each([0, 200e-12])('a register stretches the clock, on a bus of %d F', async (farads) => {
    const { sim, device, talk } = bench(slow);
    for (const line of farads ? [device.pins.SDA, device.pins.SCL] : []) {
      const { a, b } = new Capacitor(sim, line.name, { farads }).pins;
      sim.connectBus([a, b], [line, sim.ground]);
    }
    expect([await talk('S 91 r n P'), messagesOf(sim)]).toEqual(['12 34', []]);
    expect(sim.now()).toBeGreaterThan(ms(1.4));
    expect(sim.now()).toBeLessThan(ms(1.5));
  });

  test('a controller that ignores the stretch is told', async () => {
    const { sim, talk } = bench(slow, { impatient: true });
    await talk('S 91 r n P');
    expect(messagesOf(sim)).toEqual([expect.stringContaining('goes on while the clock is stretched')]);
  });

  test('a loss of power resets the registers', async () => {
    const { sim, device, talk } = bench({ supply: { minVolts: 2.7, maxPinVolts: 5.5 } });
    const supply = new Supply(sim, 'supply', { volts: 3.3 });
    sim.connect(supply.pins.out, device.pins.VCC);
    expect(await talk('S 90 01 03 S 90 01 S 91 n P')).toBe('83');
    supply.brownOut({ volts: 0, duration: us(2) });
    expect([await talk('S 90 01 S 91 n P'), messagesOf(sim)]).toEqual(['80', []]);
  });

  test('firmware tells three targets apart, of which one has no registers and measures under a stretch', async () => {
    const { sim, lines, run } = i2cBoard('S 90 03 S 91 r n P S 80 e3 S 81 r n P S a1 n P S 80 00 P');
    class Meter extends Module {
      pins = { SDA: this.pin('SDA'), SCL: this.pin('SCL') };
      log = [];
      asked = 0;
      target = new I2cTarget(this.pins, {
        address: 0x40,
        start: (direction) => {
          if (direction === 'read') this.target.stretch(ms(3));
          this.asked = this.now();
        },
        write: (byte) => byte === 0xe3,
        read: (index) => (index === 0 ? (this.now() - this.asked) / ms(1) : 7) | 0,
        end: (ending) => this.log.push(ending),
      });
    }
    const meter = new Meter(sim, 'meter');
    const others = [
      new I2cDevice(sim, 'device', { address: 0x48, registers }),
      new Eeprom24C02(sim, 'eeprom', { contents: [0x42] }),
    ];
    for (const { pins } of [meter, ...others]) sim.connectBus([pins.SDA, pins.SCL], lines);
    expect([await run(5), meter.log, messagesOf(sim)]).toEqual([
      [0xe6, 0x80, 3, 7, 0x42],
      ['restart', 'stop', 'stop'],
      [],
    ]);
  });

  test.each([
    [{ address: 0x90 }, 'address must be seven bits, without the read bit'],
    [{ registers: [{ address: 0 }] }, 'registers must be an object of registers by name'],
    [{ registers: { a: { adress: 0 } } }, 'has no option registers.a.adress; did you mean address?'],
    [
      { registers: { a: { address: 0, reset: 256 } } },
      'registers.a.reset must be a whole number from -128 to 255',
    ],
    [{ registers: { a: { address: 0x100 } } }, 'nothing reaches a at 100H, since the header has 8 bits'],
    [{ addressing: 'byte' }, 'the registers limit and result are both at 03H'],
  ])('refuses %o', (options, message) => expect(() => bench(options)).toThrow(message));
});

describe('on SPI', () => {
  function bench(options = {}, controller = {}) {
    const sim = new Simulation();
    const device = new SpiDevice(sim, 'device', { registers, ...options });
    const { nCS, SCK, SDI, SDO } = device.pins;
    return { sim, device, swap: spiController(sim, [nCS, SCK, SDI, SDO], controller) };
  }

  test.each([0, 1, 2, 3])('firmware writes and reads in mode %i', async (mode) => {
    const { sim, lines, run } = spiBoard(mode, [
      [0x02, 0xa1, 0x35],
      [0x81, 0, 0, 0, 0, 0],
    ]);
    const { nCS, SCK, SDI, SDO } = new SpiDevice(sim, 'device', { registers, mode }).pins;
    sim.connectBus([nCS, SCK, SDI, SDO], lines);
    expect([(await run(9)).slice(4), messagesOf(sim)]).toEqual([[0x80, 0xa1, 0x35, 0xe6, 0x80], []]);
  });

  test('a controller in any other mode is told', async () => {
    for (const mode of [0, 1, 2, 3]) {
      for (const used of [0, 1, 2, 3]) {
        const { sim, swap } = bench({ mode }, { mode: used });
        await swap([0x01, 0x55]);
        expect(sim.diagnostics.length > 0, `${used} for ${mode}`).toBe(used !== mode);
      }
    }
  });

  test('a register that a read clears is not touched by the read of the one before it', async () => {
    const flags = { address: 1, reset: 3, onRead: () => device.registers.flags.write(0) };
    const { device, swap } = bench({ registers: { id: registers.id, flags } });
    expect([await swap([0x80, 0]), await swap([0x81, 0]), await swap([0x81, 0])]).toEqual([
      [0, 0x5a],
      [0, 3],
      [0, 0],
    ]);
  });

  test('a header of two bytes may be for another part', async () => {
    const decode = (header) =>
      header >> 9 === 0x20 ? { address: header & 0xff, read: (header & 0x100) > 0 } : undefined;
    const { swap } = bench({ headerBytes: 2, decode });
    expect([(await swap([0x41, 0, 0]))[2], (await swap([0x43, 0, 0]))[2]]).toEqual([0x5a, 0xff]);
  });

  test('pins that start low, and go to their idle levels one by one, are no transfer', async () => {
    const { sim, device, swap } = bench({ mode: 3 }, { mode: 3 });
    const { nCS, SCK } = device.pins;
    sim.drive(SCK, 0);
    for (const [pin, level] of [
      [nCS, 1],
      [nCS, 0],
      [SCK, 1],
      [nCS, 1],
    ]) {
      sim.drive(pin, level);
      await sim.run(us(1));
    }
    expect([await swap([0x80, 0]), messagesOf(sim)]).toEqual([[0, 0x5a], []]);
  });

  test('refuses what SPI cannot do, and a target that is made like a part', () => {
    expect(() => bench({ registers: { id: { address: 0xd0 } } })).toThrow(
      'the header has 7 bits for an address',
    );
    expect(() => bench({ registers: { id: { address: 0, stretch: 1 } } })).toThrow('cannot hold the clock');
    expect(() => new SpiTarget(new Simulation(), 'part')).toThrow("your part's pins CS, SCK, SDI or SDO");
  });

  test('a short byte and a fast clock are told', async () => {
    const { sim, swap } = bench({ timing: { period: ns(200) } }, { step: ns(50) });
    await swap([0x01], 7);
    expect(messagesOf(sim)).toEqual([
      "device: SCK's period is 100 ns, and must be at least 200 ns",
      "device: nCS rises after 7 of a byte's 8 bits",
    ]);
  });

  test('a word of any length goes both ways, in any mode and from either end', async () => {
    const word = fc.nat(2 ** 32 - 1);
    const reversed = (value, bits) =>
      parseInt([...value.toString(2).padStart(bits, '0')].reverse().join(''), 2);
    const law = fc.asyncProperty(
      fc.nat(3),
      fc.integer({ min: 1, max: 32 }),
      word,
      word,
      fc.boolean(),
      async (mode, bits, a, b, lsbFirst) => {
        const [sent, answer, received] = [a % 2 ** bits, b % 2 ** bits, []];
        const sim = new Simulation();
        const pins = new (class extends Module {
          pins = ['CS', 'SCK', 'SDI', 'SDO'].map((name) => this.pin(name));
        })(sim, 'part').pins;
        const [CS, SCK, SDI, SDO] = pins;
        new SpiTarget(
          { CS, SCK, SDI, SDO },
          {
            mode,
            lsbFirst,
            *transfer() {
              received.push(yield { bits, send: answer });
            },
          },
        );
        const heard = await spiController(sim, pins, { mode })([sent], bits);
        const expected = [sent, answer].map((value) => (lsbFirst ? reversed(value, bits) : value));
        expect([...received, ...heard, ...messagesOf(sim)]).toEqual(expected);
      },
    );
    await fc.assert(law, { seed: 1, numRuns: 40 });
  });
});

test('an I2C device with an injected fault leaves its address unacknowledged', async () => {
  const sim = new Simulation();
  const device = new I2cDevice(sim, 'device', {
    address: 0x48,
    registers: { id: { address: 0, reset: 0x58 } },
  });
  const talk = i2cController(sim, device.pins);
  device.injectFault('no-acknowledge');
  expect(await talk('S 91 P')).toBe('-');
  device.injectFault('none');
  expect(await talk('S 91 n P')).toBe('58');
});
