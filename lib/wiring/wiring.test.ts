import { describe, expect, test } from 'vitest';
import { Module, ms, nameNet, pullDown, pullUp, Simulation, us } from 'pinwave';
import { assemble, MB89950 } from 'pinwave/mb89950';
import {
  Button,
  Capacitor,
  ClockSource,
  Inductor,
  LcdGlass,
  Led,
  LogicGate,
  NMosfet,
  Npn,
  OpAmp,
  PMosfet,
  Pnp,
  Potentiometer,
  Resistor,
  sevenSegmentPanel,
} from 'pinwave/parts';
import ovenTimer from '../../scenarios/oven-timer/board';
import thermometer from '../../scenarios/thermometer/board';
import { traceChannels } from '../trace/channels';
import { bundleBuses } from './buses';
import { draw } from './drawing';
import { svgOf } from './svg';
import { Wiring } from './wiring';

const chipIn = (parent, name = 'mcu') =>
  new MB89950(parent, name, { firmware: assemble('main: JMP main\n END main\n') });

/** Each part's pins, with the label of the net that each is on. */
const pinsIn = ({ parts, nets }) =>
  Object.fromEntries(
    parts.map(({ path, pins }) => [path, pins.map(({ name, net }) => `${name} ${nets[net].label}`)]),
  );

class Divider extends Module {
  upper = new Resistor(this, 'upper', { ohms: 1000 });
  lower = new Resistor(this, 'lower', { ohms: 1000 });

  constructor(parent, name) {
    super(parent, name);
    this.sim.connect(this.upper.pins.b, this.lower.pins.a);
    this.sim.connect(this.lower.pins.b, this.sim.ground);
  }
}

class PackagedDivider extends Divider {
  pins = { in: this.upper.pins.a, out: this.lower.pins.a };
}

describe('parts', () => {
  test('a chip shows its wired pins with their numbers, and counts the rest', () => {
    const sim = new Simulation();
    const mcu = chipIn(sim);
    const [bare] = new Wiring(sim).netlist.parts;
    expect(bare).toMatchObject({ path: 'mcu', type: 'MB89950', isProcessor: true, foldedPins: 0 });

    sim.connect(mcu.pins.P41, new Led(sim, 'led').pins.cathode);
    const [wired] = new Wiring(sim).netlist.parts;
    expect(wired.pins).toEqual([{ name: 'P41', number: '16', net: 0 }]);
    expect(wired.foldedPins).toBe(bare.pins.length - 1);
  });

  test('one element between two pins is a symbol with a value', () => {
    class Shunt extends Module {
      ends = [this.pin('plus'), this.pin('minus')];
      element = this.resistor(this.ends[0], this.ends[1], 12);
    }
    const sim = new Simulation();
    new Resistor(sim, 'r', { ohms: 4700 });
    new Resistor(sim, 'sense', { ohms: 0.1 });
    new Capacitor(sim, 'c', { farads: 47e-9 });
    new Capacitor(sim, 'load', { farads: 22e-12 });
    new Inductor(sim, 'l', { henries: 0.01, ohms: 2 });
    new Button(sim, 'key');
    new Led(sim, 'led');
    new Shunt(sim, 'shunt');
    new LogicGate(sim, 'not', { type: 'not' });
    const { netlist, values } = new Wiring(sim);
    expect(netlist.parts.map(({ symbol }, n) => `${symbol} ${values[n]}`)).toEqual([
      'resistor 4.7 kΩ',
      'resistor 100 mΩ',
      'capacitor 47 nF',
      'capacitor 22 pF',
      'inductor 10 mH',
      'switch open',
      'diode ',
      'resistor 12 Ω',
      'undefined NOT',
    ]);
  });

  test('a box has the symbol that its pins tell of, and the main value of its view', () => {
    class Bc557 extends Pnp {}
    class Darlington extends Module {
      pins = ['emitter', 'base', 'collector'].map((name) => this.pin(name));
    }
    const sim = new Simulation();
    for (const Part of [Npn, Bc557, Darlington, NMosfet, PMosfet, OpAmp]) new Part(sim, Part.name);
    new Potentiometer(sim, 'pot', { ohms: 10_000 });
    const clock = new ClockSource(sim, 'clock', { frequency: 1000 });
    const wiring = new Wiring(sim);
    const shown = () => wiring.netlist.parts.map((part, n) => [part.innerSymbol?.shape, wiring.values[n]]);
    expect(shown()).toEqual([
      ['npn', 'NPN'],
      ['pnp', 'PNP'],
      ['bipolar', ''],
      ['nmos', 'N-channel'],
      ['pmos', 'P-channel'],
      [undefined, ''],
      ['potentiometer', '10 kΩ'],
      [undefined, '1 kHz'],
    ]);
    clock.start({ frequency: 32_768 });
    expect(shown().at(-1)).toEqual([undefined, '32.768 kHz']);
  });

  test('a switch has one blade, which reaches the contact while it is closed', async () => {
    const sim = new Simulation();
    const key = new Button(sim, 'key');
    sim.connect(key.pins.b, sim.ground);
    const wiring = new Wiring(sim);
    const blades = () => svgOf(draw(wiring.netlist), wiring.values, '').match(/M-10 0L[^"]+/g);
    expect(blades()).toEqual(['M-10 0L9-7']);
    key.press();
    await sim.run(ms(20));
    expect(blades()).toEqual(['M-10 0L12-2.2']);
  });

  test('a module that offers pins is one box, and one that only groups parts is opened', () => {
    const sim = new Simulation();
    const packaged = new PackagedDivider(sim, 'packaged');
    sim.connect(packaged.pins.out, new Divider(sim, 'group').upper.pins.a);
    expect(pinsIn(new Wiring(sim).netlist)).toEqual({
      packaged: ['in packaged.in', 'out packaged.out'],
      'group.upper': ['a packaged.out', 'b group.upper.b'],
      'group.lower': ['a group.upper.b', 'b group.lower.b'],
    });
  });

  test('an inner node is hidden until the board wires it', () => {
    const sim = new Simulation();
    new OpAmp(sim, 'amplifier');
    const names = (n) => new Wiring(sim).netlist.parts[n].pins.map(({ name }) => name);
    expect(names(0)).toEqual(['plus', 'minus', 'out', 'VCC', 'VEE']);

    const divider = new PackagedDivider(sim, 'divider');
    sim.disconnect(divider.lower.pins.b);
    sim.connect(divider.lower.pins.b, new Button(sim, 'key').pins.a);
    expect(names(1)).toEqual(['in', 'out', 'lower.b']);
  });

  test('a module with a processor inside is opened, even if it offers pins', () => {
    class Card extends Module {
      mcu = chipIn(this);
      pins = { edge: this.pin('edge') };
    }
    const sim = new Simulation();
    const card = new Card(sim, 'card');
    sim.connect(card.pins.edge, card.mcu.pins.P40);
    expect(pinsIn(new Wiring(sim).netlist)).toEqual({
      card: ['edge card.mcu.P40'],
      'card.mcu': ['P40 card.mcu.P40'],
    });
  });
});

describe('nets', () => {
  function board() {
    const sim = new Simulation();
    const [upper, lower] = ['upper', 'lower'].map((name) => new Resistor(sim, name, { ohms: 1000 }));
    const gate = new LogicGate(sim, 'gate', { type: 'not' });
    sim.connect(upper.pins.a, sim.vcc);
    sim.connect(upper.pins.b, lower.pins.a);
    sim.connect(lower.pins.b, sim.ground);
    sim.connect(gate.pins.in[0], pullUp(4700, 3.3), pullDown(1e6));
    sim.drive(gate.pins.in[0], 0);
    nameNet(lower.pins.a, 'HALF');
    return { sim, upper, lower, gate };
  }

  test('have their names, rails, pulls and readings', async () => {
    const { sim } = board();
    const wiring = new Wiring(sim);
    await sim.run(us(1));
    expect(wiring.netlist.nets).toMatchObject([
      { railVolts: 5, attachments: [] },
      { label: 'HALF', isNamed: true, railVolts: undefined },
      { railVolts: 0 },
      { attachments: [{ volts: 3.3, ohms: 4700 }, { volts: 0, ohms: 1e6 }, 'stimulus'] },
      { label: 'gate.out', isNamed: false },
    ]);
    expect(wiring.readings.nets.map(({ level, text }) => `${level} ${text}`)).toEqual([
      'high 5.00 V',
      'between 2.50 V',
      'low 0.00 V',
      'low 0',
      'high 1',
    ]);
  });

  test("a rail's symbol follows its voltage", () => {
    const { sim } = board();
    const first = new Wiring(sim);
    sim.vcc.write({ volts: 3, ohms: 0 });
    expect([first.isCurrent, new Wiring(sim, first).netlist.nets[0].railVolts]).toEqual([false, 3]);
  });

  test('a broken joint is noticed, and its pin stays in view', async () => {
    const sim = new Simulation();
    const { P40, P41 } = chipIn(sim).pins;
    const gate = new LogicGate(sim, 'gate', { type: 'not' });
    sim.connectBus([P40, P41], [gate.pins.in[0], gate.pins.out]);
    const first = new Wiring(sim);
    await sim.run(us(1));
    expect(first.isCurrent).toBe(true);
    sim.disconnect(P40);
    expect(first.isCurrent).toBe(false);
    expect(pinsIn(new Wiring(sim, first).netlist)).toEqual({
      mcu: ['P40 mcu.P40', 'P41 mcu.P41'],
      gate: ['in0 gate.in0', 'out mcu.P41'],
    });
  });

  test('neighbouring lines become a bus, but for one that has a name', () => {
    const sim = new Simulation();
    const mcu = chipIn(sim);
    const glass = new LcdGlass(sim, 'glass', sevenSegmentPanel({ digits: 4 }));
    sim.connectBus([...mcu.com, ...mcu.seg.slice(0, 8)], [...glass.com, ...glass.seg]);
    nameNet(mcu.com[3], 'LAST');
    const { parts, nets } = bundleBuses(new Wiring(sim).netlist);
    expect(parts[0].pins.map(({ name, number, net }) => [name, number, nets[net].members?.length])).toEqual([
      ['COM0–COM2', '9–7', 3],
      ['COM3', '6', undefined],
      ['SEG0–SEG7', '5–1, 64–62', 8],
    ]);
    expect(parts[1].pins.map(({ name }) => name)).toEqual(['com0–com2', 'com3', 'seg0–seg7']);
  });
});

test.each([ovenTimer, thermometer])('looking at a board changes none of its edges: %o', async (board) => {
  const run = async (looks) => {
    const sim = new Simulation();
    const { mcu } = await board(sim);
    const edges = [];
    for (const { name, value$ } of traceChannels(sim, { only: [mcu.pins.P40, mcu.pins.P41, mcu.pins.P46] })) {
      sim.on(value$, (value) => edges.push([sim.now(), name, value]));
    }
    const wiring = looks && new Wiring(sim);
    const texts = new Set();
    for (let slice = 0; slice < 200; slice++) {
      await sim.run(ms(1.237));
      if (wiring) for (const { text } of wiring.readings.nets) texts.add(text);
    }
    expect(texts.size > 4).toBe(looks);
    return { edges, diagnostics: sim.diagnostics, cycles: mcu.cpu.cycles };
  };
  const unwatched = await run(false);
  expect(unwatched.edges.length).toBeGreaterThan(10);
  expect(await run(true)).toEqual(unwatched);
});
