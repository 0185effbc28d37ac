import { describe, expect, test } from 'vitest';
import { Module, ms, parseVcd, PinwaveError, Simulation } from 'pinwave';
import * as parts from 'pinwave/parts';

const vcd = parseVcd('$timescale 1 ms $end $var wire 1 ! D0 $end $enddefinitions $end #0 1! #5 0!');
const panel = parts.sevenSegmentPanel({ digits: 1 });
const diode = { forwardVolts: 0, ohms: 0, maxAmperes: 1, maxReverseVolts: Infinity };
const led = { ...diode, forwardVolts: 2, ohms: 10, fullAmperes: 0.02 };
const bipolar = { beta: 50, maxVolts: 80, maxAmperes: 1, maxWatts: 2 };
const mosfet = {
  thresholdVolts: -1,
  onOhms: 0.1,
  gateFarads: 1e-9,
  maxVolts: 30,
  maxAmperes: 5,
  maxWatts: 1,
  maxGateVolts: 8,
};
const eeprom = { contents: Uint8Array.of(1, 2), writeTime: ms(1) };

const device = {
  registers: { id: { address: 0 } },
  autoIncrement: 'wrap',
  addressing: 'byte',
  littleEndian: true,
  headerBytes: 2,
  decode: (address) => ({ address }),
  supply: { maxVolts: 3.6 },
};

/** For each part, a right value for each of its options. */
const optionsOf = (sim) => ({
  Button: { bounce: ms(1) },
  Buzzer: { ohms: Infinity, farads: 2e-8, frequency: 2300, maxVolts: 12 },
  Capacitor: { farads: 1e-6, initialVolts: -1, maxVolts: 16, electrolytic: true },
  ClockSource: { frequency: 1000, duty: 0.25, jitter: 0.5, volts: 3.3 },
  Comparator: { hysteresis: 0.1, delay: 300, openDrain: true, maxVolts: 6, maxAmperes: 0.05 },
  DFlipFlop: { delay: 10, initial: 'x', family: 'CD4000' },
  Diode: diode,
  DS18B20: { celsius: -55, serial: 1, resolution: 9, sampleTime: 15_000 },
  Eeprom24C02: { ...eeprom, size: 256, pageSize: 16, addressBytes: 1, maxFrequency: 1e6 },
  Eeprom24Cxx: { ...eeprom, size: 4096, pageSize: 16, addressBytes: 2, maxFrequency: 1e5 },
  Eeprom93C46: { ...eeprom, wordBits: 8, writeStarts: 'last-clock' },
  Fault: { at: sim.vcc },
  FunctionSource: {
    frequency: 50,
    amplitude: 1,
    shape: 'triangle',
    offset: -1,
    phase: 90,
    duty: 1,
    ohms: 50,
  },
  HC165: { family: 'HCT', delay: 0 },
  HC595: { family: 'HCT', delay: 32 },
  HD44780: { columns: 16, rows: 1, split: true, oscillator: 190e3, internalReset: false },
  I2cDevice: { ...device, address: 0x48, maxFrequency: 1e5 },
  Inductor: { henries: 1e-3, ohms: 1, initialAmperes: -1, maxAmperes: 2 },
  KeyMatrix: { keys: ['12', ['up', 'down']], diodes: 'row-to-column', bounce: 0 },
  LcdGlass: { thresholdVolts: 1, saturationVolts: 2, responseTime: ms(1), cellFarads: 0 },
  Led: led,
  LogicGate: { type: 'nand', inputs: 3, delay: 0, family: 'HC', schmitt: { low: 0.3, high: 0.6 } },
  MCP3008: {},
  NMosfet: mosfet,
  Npn: bipolar,
  OpAmp: {
    gain: 1e5,
    gainBandwidth: 1e7,
    slewRate: 1e7,
    headroomVolts: 1.5,
    ohms: 75,
    maxVolts: 7,
    maxAmperes: 1,
  },
  Optocoupler: { ctr: 0.5, maxAmperes: 0.06, maxReverseVolts: 3, maxVolts: 70 },
  PatternSource: { bitTime: 1e9 / 9600, pattern: '01 ZX', idle: 'z', repeat: Infinity, delay: 1, jitter: 1 },
  PMosfet: mosfet,
  Pnp: bipolar,
  Potentiometer: { ohms: 1e4, position: 1 },
  PulseSource: { width: 10, level: 0, period: 20.5, count: Infinity, delay: 0, jitter: 1 },
  RcReset: { ohms: 1e3, farads: 1e-7, diode: false },
  Relay: {
    coilVolts: 12,
    coilOhms: 400,
    coilHenries: 1,
    pullInVolts: 8,
    dropOutVolts: 2,
    travelTime: 0,
    bounce: ms(1),
    maxKickVolts: 100,
    maxAmperes: 2,
  },
  Resistor: { ohms: Infinity, maxWatts: 1 },
  RotaryEncoder: { bounce: ms(1) },
  SevenSegmentLed: { ...led, digits: 2, common: 'anode' },
  SpiDevice: { ...device, mode: [0, 3], timing: { period: 100 } },
  SpiceCircuit: {
    ...{ netlist: '.subckt load a r=1k\nR1 a 0 {r}\n.ends', file: 'load.cir', subckt: 'load' },
    ...{ params: { r: '4k7' }, include: () => undefined, currentStep: 1e-6 },
  },
  Supply: { volts: -3.3, ohms: 1, riseTime: ms(1) },
  Switch: { bounce: ms(1), closed: true },
  Thermistor: { ohms: 1e5, beta: 3950, celsius: -20, maxWatts: 0.1 },
  UartTerminal: { baud: 9600, dataBits: 7, parity: 'even', stopBits: 2 },
  VcdPlayback: { vcd, channels: { out: 'D0' }, delay: 1 },
  Zener: { volts: 12, ohms: 0, maxWatts: 1.3 },
});

const TAKES_ANY_TEXT = ['netlist', 'file', 'subckt'];

const NAMES = Object.keys(parts).filter((name) => parts[name].prototype instanceof Module);

/** Builds a part from its right options, after `change` has had them. */
function build(name, change = (options) => options, Part = parts[name]) {
  const sim = new Simulation();
  return new Part(sim, 'part', ...(name === 'LcdGlass' ? [panel] : []), change(optionsOf(sim)[name]));
}

test('the table has every part', () => {
  expect(Object.keys(optionsOf(new Simulation())).sort()).toEqual(NAMES.toSorted());
});

describe.each(NAMES)('%s', (name) => {
  const keys = Object.keys(optionsOf(new Simulation())[name] ?? {});
  const withOptions = (more, Part?) => () => build(name, (options) => ({ ...options, ...more }), Part);

  test('takes right options', () => expect(build(name).path).toBe('part'));

  test('refuses an unknown option, and lists those of the table', () => {
    expect(withOptions({ colour: 'red' })).toThrow('part has no option colour');
    const listed = catchError(withOptions({ colour: 'red' })).message.split('It has ')[1];
    expect(listed.split(', ').sort()).toEqual(keys.length > 0 ? keys.toSorted() : ['none']);
  });

  test.each(keys)('knows a slip of the hand for %s', (key) => {
    expect(withOptions({ [key + key.at(-1)]: 1 })).toThrow(`did you mean ${key}?`);
  });

  test.each(keys)('refuses a wrong kind of value for %s', (key) => {
    const takesFunction = ['decode', 'address', 'include'].includes(key);
    for (const value of [NaN, null, '?', takesFunction ? true : () => 1]) {
      if (value === '?' && TAKES_ANY_TEXT.includes(key)) continue;
      const error = catchError(withOptions({ [key]: value }));
      expect(error).toBeInstanceOf(PinwaveError);
      expect(error.message).toContain(`part: ${key} must be `);
    }
  });

  test('refuses what is no object of options', () => {
    expect(() => build(name, () => 470)).toThrow(/^part takes .*, not 470$/);
    expect(() => build(name, () => new Simulation().ground)).toThrow(/^part takes .* \(a pin\)$/);
  });

  test('lets a subclass pass on options of its own, and still checks the values', () => {
    class Coloured extends parts[name] {}
    expect(withOptions({ colour: 'red' }, Coloured)()).toBeInstanceOf(Coloured);
    for (const key of keys) expect(withOptions({ [key]: NaN }, Coloured)).toThrow(`${key} must be`);
  });
});

function catchError(action) {
  try {
    action();
  } catch (error) {
    return error;
  }
  return expect.fail('It was accepted');
}

test.each([
  ['Supply', 'set', ['3.3'], "volts must be a number of volts, not '3.3'"],
  ['Supply', 'ramp', [3.3], "a ramp's duration must be a time in whole nanoseconds"],
  ['Supply', 'brownOut', [{ volts: 2, duration: 1, slop: 1 }], 'did you mean slope?'],
  ['Supply', 'brownOut', [{ volts: 2 }], 'part needs the option duration'],
  ['Supply', 'brownOut', [2, ms(1)], 'takes its options as an object, with volts, duration, slope, not 2'],
  ['ClockSource', 'start', [{ freq: 10 }], 'did you mean frequency?'],
  ['ClockSource', 'start', [2000], 'takes its options as an object'],
  ['ClockSource', 'start', [{ frequency: undefined }], 'frequency must be a number of hertz'],
  ['PatternSource', 'play', [101], 'pattern must be a text of 0, 1, z and x, not 101'],
  ['PatternSource', 'play', ['01', { repeats: 2 }], 'did you mean repeat?'],
  ['PatternSource', 'play', ['01', { bitTime: 5 }], 'has no option bitTime. It has repeat, delay'],
  ['PulseSource', 'fire', [{ delay: 5 }], 'delay must be a time in whole nanoseconds'],
  ['RotaryEncoder', 'turn', [0.5], 'detents must be a whole number, not 0.5'],
  ['RotaryEncoder', 'turn', [1, 0.02], 'perDetent must be a time in whole nanoseconds'],
  ['FunctionSource', 'start', [{ ohms: 1 }], 'part has no option ohms'],
  ['KeyMatrix', 'press', [1], "a key's name must be text, not 1"],
  ['Fault', 'stick', [{ volts: 1, ohms: 100 }], 'has no option level.ohms'],
])('%s.%s refuses %j', (name, method, args, message) => {
  expect(() => build(name)[method](...args)).toThrow(message);
});

test('a setting that is refused leaves the old one', () => {
  const [resistor, potentiometer] = [build('Resistor'), build('Potentiometer')];
  expect(() => (resistor.ohms = '1k')).toThrow("ohms must be a number of ohms from 0 up, not '1k'");
  expect(() => (potentiometer.position = 50)).toThrow('position must be a fraction from 0 to 1, not 50');
  expect([resistor.ohms, potentiometer.position]).toEqual([Infinity, 1]);
});

test('a fault says what it was given for a pin', () => {
  const key = new parts.Button(new Simulation(), 'key');
  const at = (value) => () => build('Fault', () => ({ at: value }));
  expect(at(key)).toThrow('at must be a pin, not key (a part)');
  expect(at(key.pressed)).toThrow('at must be a pin, not key.pressed (a signal)');
  expect(at(key.pins.a.rise$)).toThrow('at must be a pin, not a stream');
});
