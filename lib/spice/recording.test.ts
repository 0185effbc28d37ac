import { Module, ms, nameNet, pullUp, recordSpiceDeck, Simulation, us } from 'pinwave';
import { Capacitor, Resistor, SpiceCircuit, Switch } from 'pinwave/parts';
import { expect, test } from 'vitest';

function lowPass(sim: Simulation, name = 'r') {
  const resistor = new Resistor(sim, name, { ohms: 1000 });
  const capacitor = new Capacitor(sim, 'c', { farads: 1e-6, initialVolts: 2 });
  sim.connect(resistor.pins.b, capacitor.pins.a);
  sim.connect(capacitor.pins.b, sim.ground);
  return { input: resistor.pins.a, output: capacitor.pins.a };
}

const cardsOf = (deck: string) => deck.split('\n').filter((line) => /^[^*]/.test(line));

test('a deck has the elements, their state at the start, and what was driven when', async () => {
  const sim = new Simulation();
  const { input, output } = lowPass(sim);
  sim.drive(input, { volts: 2, ohms: 0 });
  const recording = recordSpiceDeck(sim);
  await sim.run(ms(1));
  sim.drive(input, { volts: 5, ohms: 0 });
  await sim.run(ms(1));
  const deck = recording.stop();
  expect(cardsOf(deck)).toEqual([
    'V_r_a r_a 0 PWL( 0 2 1000000n 2 1000001n 5 2000000n 5 )',
    'R_r r_a r_b 1000',
    'C_c r_b 0 0.000001 ic=2',
    '.ic v(r_a)=2',
    '.ic v(r_b)=2',
    '.options rshunt=1e12 method=gear reltol=1e-4',
    '.tran 40n 2000000n uic',
    '.save all',
    '.meas tran end_r_a find v(r_a) at=2000000n',
    '.meas tran end_r_b find v(r_b) at=2000000n',
    '.end',
  ]);
  expect(deck).toContain('* r_b: 3.89636 V'); // 5 - 3 / e
  expect([recording.nodeOf(output), recording.nodeOf(sim.ground), recording.nodeOf(sim.vcc)]).toEqual([
    'r_b',
    '0',
    undefined,
  ]);
});

test('a named net keeps its name in the deck', async () => {
  const sim = new Simulation();
  const { input, output } = lowPass(sim);
  nameNet(output, 'V-OUT');
  sim.drive(input, 1);
  const recording = recordSpiceDeck(sim);
  await sim.run(ms(1));
  expect(cardsOf(recording.stop())).toContain('R_r r_a v_out 1000');
});

test('a switch that has moved is a conductance over time', async () => {
  const sim = new Simulation();
  const key = new Switch(sim, 'key');
  const { a, b } = key.pins;
  sim.connect(a, pullUp(1000));
  sim.connect(b, sim.ground);
  const recording = recordSpiceDeck(sim);
  await sim.run(us(1));
  key.close();
  await sim.run(us(1));
  expect(cardsOf(recording.stop()).slice(0, 4)).toEqual([
    'V_key_a key_a_drive 0 5',
    'R_key_a key_a_drive key_a 1000',
    'V_key_siemens key_siemens 0 PWL( 0 0 1000n 0 1001n 20 2000n 20 )',
    'B_key key_a 0 I=v(key_a,0)*v(key_siemens)',
  ]);
});

test('a semiconductor is a card of its own, and the deck reads back', async () => {
  const netlist = 'V1 vcc 0 5\nR1 vcc b 430k\nR2 vcc c 1k\nQ1 c b 0 m\n.model m NPN(BF=200 RB=10)';
  const sim = new Simulation();
  const { pins } = new SpiceCircuit(sim, 'amp', { netlist });
  const recording = recordSpiceDeck(sim);
  await sim.run(us(1));
  const deck = recording.stop();
  expect(cardsOf(deck)).toEqual(
    expect.arrayContaining([
      'Q_amp_Q1 amp_c amp_b 0 model_amp_Q1 area=1',
      '.model model_amp_Q1 NPN rb=10 bf=200',
    ]),
  );
  const again = new SpiceCircuit(new Simulation(), 'again', { netlist: deck });
  await again.sim.run(us(1));
  expect(again.volts('amp_c')).toBeCloseTo(pins.c.volts, 6);
});

test("a part's name stays in comments, and names differ in more than their case", async () => {
  const sim = new Simulation();
  const { input } = lowPass(sim, '1\nshell ls\\\\');
  const twins = ['x', 'X'].map((name) => new Resistor(sim, name, { ohms: 1 }).pins);
  sim.connect(input, twins[0].a, twins[1].a, sim.vcc);
  const recording = recordSpiceDeck(sim);
  await sim.run(1);
  const deck = recording.stop();
  expect(deck).not.toMatch(/^shell|\\$/m);
  expect(cardsOf(deck).slice(1, 5)).toEqual([
    'R_1_shell_ls_ vcc n1_shell_ls_b 1000',
    'C_c n1_shell_ls_b 0 0.000001 ic=2',
    'R_x vcc x_b 1',
    'R_X_2 vcc x_b_2 1',
  ]);
});

test.each([
  ['a pin comes off', (sim: Simulation, pin) => sim.disconnect(pin), 'c.a is wired anew'],
  ['two nets are joined', (sim: Simulation, pin) => sim.connect(sim.vcc, pin), 'is wired anew'],
  [
    'a part is added',
    (sim: Simulation, pin) => sim.connect(pin, new Resistor(sim, 'late', { ohms: 1 }).pins.a),
    'an element is added',
  ],
])('the deck ends when %s', async (_, change, cause) => {
  const sim = new Simulation();
  const { input, output } = lowPass(sim);
  sim.connect(input, sim.vcc);
  const recording = recordSpiceDeck(sim);
  await sim.run(us(5));
  change(sim, output);
  await sim.run(us(5));
  expect(sim.diagnostics).toMatchObject([
    { code: 'deck-cut-short', message: expect.stringContaining(cause) },
  ]);
  expect(cardsOf(recording.stop())).toEqual(
    expect.arrayContaining(['R_r vcc r_b 1000', '.tran 0.1n 5000n uic']),
  );
});

test('mistakes are named', async () => {
  class Odd extends Module {
    a = this.pin('a', { optional: true });
    load = this.resistor(this.a, this.sim.vcc, 1);
    spiceDevice = () => ({ type: 'npn', pins: [this.a], model: {} });
  }
  const { sim, a } = new Odd(new Simulation(), 'odd');
  const recording = recordSpiceDeck(sim);
  await sim.run(1);
  expect(() => recordSpiceDeck(a as never)).toThrow('recordSpiceDeck: its argument must be the simulation');
  expect(() => recording.nodeOf(a)).toThrow('call stop() first');
  expect(() => recording.stop()).toThrow('odd.spiceDevice(): pins must be a list of 3 pins');
});
