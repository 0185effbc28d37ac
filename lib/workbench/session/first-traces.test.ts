import { expect, test } from 'vitest';
import { kHz, MHz, Module, ms, nameNet, pullUp, Simulation } from 'pinwave';
import { assemble, MB89950 } from 'pinwave/mb89950';
import { Button, Capacitor, ClockSource, LcdGlass, Resistor, sevenSegmentPanel } from 'pinwave/parts';
import frequencyMeter from '../../../scenarios/frequency-meter/board';
import dimmer from '../../../scenarios/sibling/board';
import pwmDac from '../../../scenarios/pwm-dac/board';
import { Probes } from './probes';
import { Timeline } from './timeline';

function tracesOf(wire) {
  const sim = new Simulation();
  wire(sim);
  return new Probes(sim).firstTraces.filter((id) => !/\.(mode|handler)$/.test(id));
}

const aroundChip = (wire) =>
  tracesOf((sim) =>
    wire(sim, new MB89950(sim, 'mcu', { firmware: assemble('main: JMP main\n END main\n') })),
  );

test('a bare chip shows the pins that drive both levels', () => {
  expect(aroundChip(() => undefined)).toEqual([0, 1, 2, 3, 4, 5, 6].map((bit) => `mcu.P4${bit}`));
});

test("one wired pin is traced alone, with the voltage behind its filter and the board's vectors", () => {
  const traces = aroundChip((sim, mcu) => {
    const resistor = new Resistor(sim, 'r', { ohms: 1000 });
    const capacitor = new Capacitor(sim, 'c', { farads: 1e-6 });
    sim.connect(mcu.pins.P41, resistor.pins.a);
    sim.connect(resistor.pins.b, capacitor.pins.a);
    sim.connect(sim.ground, capacitor.pins.b, mcu.pins.P45);
    sim.signal('bus', 0, { width: 8 });
  });
  expect(traces).toEqual(['mcu.P41', 'r.b_volts', 'bus']);
});

test('a capacitor adds the voltage, and neither a glass nor a fast clock is traced', () => {
  const traces = aroundChip((sim, mcu) => {
    const glass = new LcdGlass(sim, 'glass', sevenSegmentPanel({ digits: 2 }));
    sim.connectBus(mcu.com, glass.com);
    sim.connectBus(mcu.seg.slice(18, 22), glass.seg);
    sim.connect(mcu.pins.P42, new Capacitor(sim, 'c', { farads: 1e-9 }).pins.a);
    sim.connect(mcu.pins.P43, new ClockSource(sim, 'slow', { frequency: kHz(10) }).pins.out);
    sim.connect(mcu.pins.P44, new ClockSource(sim, 'fast', { frequency: MHz(4) }).pins.out);
  });
  expect(traces).toEqual(['mcu.P42', 'mcu.P42_volts', 'mcu.P43']);
});

test('a board without a processor shows each wired net once, and its signals', () => {
  class Sensor extends Module {
    pins = { in: this.pin('in'), spare: this.pin('spare', { optional: true }) };
  }
  const traces = tracesOf((sim) => {
    const key = new Button(sim, 'key');
    sim.connect(key.pins.a, new Sensor(sim, 'sensor').pins.in, pullUp(1000));
    sim.connect(key.pins.b, sim.ground);
  });
  expect(traces).toEqual(['key.a', 'key.pressed']);
  expect(tracesOf((sim) => new Sensor(sim, 'alone'))).toEqual(['alone.in', 'alone.spare']);
});

test('an unwired pin joins the traces at its first edge, and has its past', async () => {
  const board = (sim) => {
    const firmware = assemble('main: MOV PDR4,#2\n MOV DDR4,#2\n CLRB P41\nidle: JMP idle\n END main');
    const mcu = new MB89950(sim, 'mcu', { firmware, stabilisation: 'short' });
    sim.connect(mcu.pins.P42, pullUp(10_000));
  };
  const timeline = await Timeline.begin({ name: 'test', board, definition: [], explain: (error) => error });
  const { tracks } = timeline.traces;
  const pins = () => [...tracks.keys()].filter((id) => id.startsWith('mcu.P'));
  expect(pins()).toEqual(['mcu.P42']);

  while (timeline.run.now < ms(4)) await timeline.advance(ms(4));
  expect(pins()).toEqual(['mcu.P42', 'mcu.P41']);
  expect(tracks.get('mcu.P41').values).toEqual(['z', 1, 0]);

  await timeline.show('mcu.P40', async () => undefined);
  expect(tracks.get('mcu.P40')).toMatchObject({ values: ['z'], until: ms(4) });
});

test.each([
  ['pwm-dac', pwmDac, ['PWM', 'OUT', 'OUT_volts']],
  ['frequency-meter', frequencyMeter, ['UART TXD', 'INPUT', 'TXD']],
])('%s shows no unwired pin that only rests at a level', async (name, board, traces) => {
  const timeline = await Timeline.begin({ name, board, definition: [], explain: (error) => error });
  while (timeline.run.now < ms(100)) await timeline.advance(ms(100));
  expect([...timeline.traces.tracks.keys()]).toEqual(['mcu.mode', 'mcu.handler', ...traces]);
});

test('a named net on an analog input is traced', async () => {
  const sim = new Simulation();
  await dimmer(sim);
  expect(new Probes(sim).firstTraces).toContain('KNOB');
});

test('named nets come first, in place of their pins, also where they reach no chip', () => {
  const traces = aroundChip((sim, mcu) => {
    const resistor = new Resistor(sim, 'r', { ohms: 1000 });
    const capacitor = new Capacitor(sim, 'c', { farads: 1e-6 });
    sim.connect(mcu.pins.P40, pullUp(1000));
    sim.connect(mcu.pins.P41, resistor.pins.a);
    sim.connect(resistor.pins.b, capacitor.pins.a);
    sim.connect(sim.ground, capacitor.pins.b);
    nameNet(resistor.pins.a, 'PWM');
    nameNet(capacitor.pins.a, 'OUT');
    nameNet(capacitor.pins.b, 'GND');
  });
  expect(traces).toEqual(['PWM', 'OUT', 'OUT_volts', 'mcu.P40']);
});
