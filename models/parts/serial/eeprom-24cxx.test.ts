import { expect, test } from 'vitest';
import { ms, pullUp, Simulation, us } from 'pinwave';
import { Eeprom24C02, Eeprom24Cxx, Supply } from 'pinwave/parts';
import { i2cController, messagesOf } from './test-kit/benches';
import { i2cBoard } from './test-kit/boards';

/** The master's moves as pairs of SDA and SCL, in which 1 lets the line go. */
const MOVES = { S: '1_ 11 01 00', P: '00 01 11', 0: '00 01 00', 1: '10 11 10', '?': '10 11 10' };

function bench(options, { pullUps = true } = {}) {
  const sim = new Simulation();
  const eeprom = new Eeprom24C02(sim, 'eeprom', options);
  const { SDA, SCL } = eeprom.pins;
  for (const line of [SDA, SCL]) {
    sim.drive(line, 'z');
    if (pullUps) sim.connect(line, pullUp(4700));
  }

  /** S starts and P stops. Gives the levels of SDA where a ? leaves it to the EEPROM. */
  async function talk(script) {
    let heard = '';
    for (const symbol of script) {
      if (symbol === ' ') heard += ' ';
      for (const [data, clock] of MOVES[symbol]?.split(' ') ?? []) {
        sim.drive(SDA, data === '1' ? 'z' : 0);
        if (clock !== '_') sim.drive(SCL, clock === '1' ? 'z' : 0);
        await sim.run(us(5));
        if (symbol === '?' && clock === '1') heard += SDA.level;
      }
    }
    return heard.trim().replace(/ +/g, ' ');
  }
  return { sim, eeprom, talk, codes: () => sim.diagnostics.map(({ code }) => code) };
}

test('a byte write, acknowledge polling, and a random read', async () => {
  const { sim, eeprom, talk, codes } = bench();
  expect(await talk('S 10100000 ? 00010010 ? 11000101 ? P')).toBe('0 0 0');
  await sim.run(ms(4.8));
  expect([await talk('S 10100000 ? P'), eeprom.contents[0x12]]).toEqual(['1', 0xff]);
  await sim.run(ms(0.2));
  expect(await talk('S 10100000 ? 00010010 ? S 10100001 ? ???????? 1 P')).toBe('0 0 0 11000101');
  expect([eeprom.contents[0x12], codes()]).toEqual([0xc5, []]);
});

test('a sequential read wraps round the memory, and a current-address read goes on from it', async () => {
  const { talk } = bench({ contents: [0x0f, 0x33] });
  expect(await talk('S 10100000 ? 11111111 ? S 10100001 ? ???????? 0 ???????? 1 ???? P')).toBe(
    '0 0 0 11111111 00001111 1111',
  );
  expect(await talk('S 10100001 ? ???????? 1 P')).toBe('0 00110011');
});

test('a page write wraps round within its page', async () => {
  const { sim, eeprom, talk, codes } = bench();
  await talk('S 10100000 ? 00000110 ? 00000001 ? 00000010 ? P');
  await sim.run(ms(5));
  expect(codes()).toEqual([]);
  await talk('S 10100000 ? 00001111 ? 00000011 ? 00000100 ? P');
  await sim.run(ms(5));
  expect(eeprom.contents.slice(6, 17)).toEqual([1, 2, 4, 255, 255, 255, 255, 255, 255, 3, 255]);
  expect(codes()).toEqual(['eeprom-page-wrap']);
});

test('answers only the address that its pins give', async () => {
  const { sim, eeprom, talk } = bench();
  sim.connect(sim.vcc, eeprom.pins.A2, eeprom.pins.A1);
  expect(await talk('S 10100000 ? 10101100 ? S 10100110 ? S 10111100 ? S 10101100 ? P')).toBe('1 1 1 1 0');
});

test('writes nothing without a stop, or while WP is high', async () => {
  const { sim, eeprom, talk, codes } = bench();
  await talk('S 10100000 ? 00000000 ? 00000000 ? S P');
  sim.drive(eeprom.pins.WP, 1);
  expect(await talk('S 10100000 ? 00000000 ? 00000000 ? P S 10100000 ? P')).toBe('0 0 0 0');
  await sim.run(ms(10));
  expect([eeprom.contents[0], codes()]).toEqual([0xff, ['eeprom-write-protected']]);
});

test('a bus without pull-ups is reported', async () => {
  const { sim, talk } = bench({}, { pullUps: false });
  await talk('S 1');
  expect(sim.diagnostics[0].message).toBe('eeprom.SDA floats: the bus needs a pull-up');
});

function sized(options) {
  const sim = new Simulation();
  const eeprom = new Eeprom24Cxx(sim, 'eeprom', { writeTime: us(1), ...options });
  return { sim, eeprom, talk: i2cController(sim, eeprom.pins) };
}

test('a 24C08 takes two bits of its address from the bus address, and minds A2 alone', async () => {
  const { sim, eeprom, talk } = sized({ size: 1024 });
  sim.connect(sim.vcc, eeprom.pins.A2, eeprom.pins.A0);
  expect(await talk('S a4 P S ac ff 11 P S ae 00 22 P S ac ff S ad r n P')).toBe('- 11 22');
  expect([eeprom.contents.slice(0x2ff, 0x301), messagesOf(sim)]).toEqual([[0x11, 0x22], []]);
});

test.each([
  [128, 'a0 87', 7, 0],
  [2048, 'ae 1f', 0x71f, 0x710],
  [4096, 'a0 f1 3f', 0x13f, 0x120],
  [32_768, 'a0 12 7f', 0x127f, 0x1240],
  [65_536, 'a0 ff ff', 0xffff, 0xff80],
  [131_072, 'a2 00 ff', 0x100ff, 0x10000],
])('with %i bytes, a write at %s wraps round its page', async (size, header, last, first) => {
  const { sim, eeprom, talk } = sized({ size });
  await talk(`S ${header} 01 02 P`);
  expect([eeprom.contents[last], eeprom.contents[first]]).toEqual([1, 2]);
  expect(sim.diagnostics.map(({ code }) => code)).toEqual(['eeprom-page-wrap']);
});

test('a STOP in mid-byte writes nothing, not even the whole bytes before it', async () => {
  const { sim, talk } = sized({ pageSize: 16 });
  expect(await talk('S a0 07 11 22 .010 P S a0 07 S a1 r n P')).toBe('ff ff');
  expect(messagesOf(sim)).toEqual(['eeprom: a STOP comes in the middle of a byte']);
});

test('a driver that does not wait for the write cycle is told', async () => {
  const { sim, talk } = sized({ writeTime: ms(5) });
  expect(await talk('S a0 00 11 P S a0 01 22 P')).toBe('- - -');
  expect(messagesOf(sim)).toEqual([
    'eeprom: the controller goes on, though nobody has acknowledged the address 50H',
  ]);
});

test('a driver for a smaller part is told', async () => {
  const { sim, talk } = sized({ size: 4096 });
  await talk('S a0 10 S a1 n P');
  expect(messagesOf(sim)).toEqual(['eeprom gets one address byte, and needs two']);
});

test('a write cycle does not outlast the supply', async () => {
  const { sim, eeprom, talk } = sized({ writeTime: ms(5) });
  const supply = new Supply(sim, 'supply');
  sim.connect(supply.pins.out, eeprom.pins.VCC);
  await talk('S a0 00 11 P');
  supply.set(0);
  expect(await talk('S a0 P')).toBe('-');
  supply.set(5);
  await sim.run(ms(5));
  expect(await talk('S a1 n P')).toBe('ff');
  expect(messagesOf(sim)).toEqual(['eeprom loses its supply during a write cycle']);
});

test('firmware writes a 24C256, polls it and reads it back', async () => {
  const { sim, lines, run } = i2cBoard('S a0 12 34 c5 3a P poll S a0 12 33 S a1 r r n P');
  const { pins } = new Eeprom24Cxx(sim, 'eeprom', { size: 32_768 });
  sim.connectBus([pins.SDA, pins.SCL], lines);
  expect([await run(3), messagesOf(sim)]).toEqual([[0xff, 0xc5, 0x3a], []]);
});

test('refuses a geometry that no part has', () => {
  expect(() => sized({ size: 1000 })).toThrow('size must be a number of bytes that is a power of two');
  expect(() => sized({ size: 4096, addressBytes: 1 })).toThrow(
    'addressBytes for 4096 bytes must be 2, not 1',
  );
  expect(() => bench({ size: 512 })).toThrow('an Eeprom24Cxx has any size');
});

test('the bus reads what setContents has put there, and nothing while a fault is injected', async () => {
  const sim = new Simulation();
  const eeprom = new Eeprom24C02(sim, 'eeprom');
  const talk = i2cController(sim, eeprom.pins);
  eeprom.setContents(0xfe, [0x41, 0x42]);
  expect(() => eeprom.setContents(0xfe, [1, 2, 3])).toThrow('eeprom has no cell 100H; its last is FFH');
  expect(() => eeprom.setContents(0xfe, [1, 256])).toThrow('from 0 to 255, not 256');
  eeprom.injectFault('no-acknowledge');
  expect(await talk('S a0 P')).toBe('-');
  eeprom.injectFault('none');
  expect(await talk('S a0 fe S a1 r n P')).toBe('41 42');
});
