import { kHz, ms, Oscillator, pullUp, Simulation, us, type Duration, type Pin, type Time } from 'pinwave';
import { Capacitor, Diode, KeyMatrix, Led, Resistor } from 'pinwave/parts';
import { afterAll, expect, test } from 'vitest';
import { operatingPoint, transient, worstError, type SpiceTrace } from './ngspice';

const LINEAR = 0.01;
const WITH_DIODES = 0.05;

/** Exponential diodes: a small silicon one with 0.58 V at 1 mA, and a red LED with 1.9 V at 10 mA. */
const MODELS = `
  .model silicon D(IS=2.52n N=1.752 RS=0.568)
  .model red D(IS=1e-17 N=2 RS=10)`;

const figures: string[] = [];
afterAll(() => console.log(['Worst difference from ngspice', ...figures].join('\n')));

function agree(what: string, ours: readonly number[], theirs: readonly number[], tolerance: number): void {
  const error = worstError(ours, theirs);
  const circuit = expect.getState().currentTestName;
  figures.push(`${`${circuit}: ${ours.length} ${what}`.padEnd(56)}${(100 * error).toFixed(4)} %`);
  expect(error, `${ours.join(' ')} against ${theirs.join(' ')}`).toBeLessThan(tolerance);
}

/** These hang a part on a pin and give its other end. */
function through(sim: Simulation, from: Pin, ohms: number): Pin {
  const { a, b } = new Resistor(sim, `r${sim.descendants().length}`, { ohms }).pins;
  sim.connect(from, a);
  return b;
}

function across(sim: Simulation, from: Pin, farads: number): Pin {
  const { a, b } = new Capacitor(sim, `c${sim.descendants().length}`, { farads }).pins;
  sim.connect(from, a);
  return b;
}

function lowPass(sim: Simulation, from: Pin, ohms: number, farads: number): Pin {
  const out = through(sim, from, ohms);
  sim.connect(across(sim, out, farads), sim.ground);
  return out;
}

/** Compares 40 voltages, and every time that the pin passes one of the levels. */
async function compareCurve(
  sim: Simulation,
  pin: Pin,
  trace: SpiceTrace,
  { length, levels, tolerance }: { length: Duration; levels: number[]; tolerance: number },
): Promise<void> {
  const crossings = levels.map((volts) => {
    const times: Time[] = [];
    sim.on(pin.input({ low: volts / 5, high: volts / 5 }).edge$, () => times.push(sim.now()));
    return times;
  });
  const [ours, theirs]: number[][] = [[], []];
  while (sim.now() < length) {
    await sim.run(length / 40);
    ours.push(pin.volts);
    theirs.push(trace.at(sim.now()));
  }
  agree('voltages', ours, theirs, tolerance);
  const expected = levels.flatMap((volts) => trace.crossings(volts));
  agree('crossing times', crossings.flat(), expected, tolerance);
}

test('loaded divider', async () => {
  const netlist = 'V1 vcc 0 5\nR1 vcc a 4.7k\nR2 a b 2.2k\nR3 b 0 10k\nR4 a 0 33k\nR5 vcc b 100k';
  const sim = new Simulation();
  const a = through(sim, sim.vcc, 4700);
  const b = through(sim, a, 2200);
  sim.connect(sim.ground, through(sim, b, 10e3), through(sim, a, 33e3));
  sim.connect(b, through(sim, sim.vcc, 100e3));
  await sim.run(1);
  agree('voltages', [a.volts, b.volts], operatingPoint(netlist, ['v(a)', 'v(b)']), LINEAR);
});

test('RC', async () => {
  const length = ms(4);
  const [trace] = transient('V1 vcc 0 5\nR1 vcc out 10k\nC1 out 0 100n', length, ['v(out)']);
  const sim = new Simulation();
  const out = lowPass(sim, sim.vcc, 10e3, 100e-9);
  await compareCurve(sim, out, trace, { length, levels: [1.5, 2.5, 3.5], tolerance: LINEAR });
});

test('two-pole RC', async () => {
  const length = ms(8);
  const netlist = 'V1 vcc 0 5\nR1 vcc mid 4.7k\nC1 mid 0 220n\nR2 mid out 10k\nC2 out 0 47n';
  const [trace] = transient(netlist, length, ['v(out)']);
  const sim = new Simulation();
  const out = lowPass(sim, lowPass(sim, sim.vcc, 4700, 220e-9), 10e3, 47e-9);
  await compareCurve(sim, out, trace, { length, levels: [1.5, 2.5, 3.5], tolerance: LINEAR });
});

test('RC band-pass', async () => {
  const length = ms(8);
  const netlist = 'V1 vcc 0 5\nR1 vcc mid 1k\nC1 mid 0 100n\nC2 mid out 220n\nR2 out 0 10k';
  const [trace] = transient(netlist, length, ['v(out)']);
  const sim = new Simulation();
  const out = across(sim, lowPass(sim, sim.vcc, 1000, 100e-9), 220e-9);
  sim.connect(through(sim, out, 10e3), sim.ground);
  await compareCurve(sim, out, trace, { length, levels: [1.5, 3.5], tolerance: LINEAR });
});

test('RC with a diode', async () => {
  // A pulse charges the capacitor quickly through the diode, and it empties slowly through the resistor.
  const length = ms(10);
  const netlist = `${MODELS}
    V1 in 0 PWL(0 5 2m 5 2.000001m 0)
    R1 in anode 1k
    D1 anode out silicon
    C1 out 0 470n
    R2 out 0 10k`;
  const [trace] = transient(netlist, length, ['v(out)']);
  const sim = new Simulation();
  const { anode, cathode } = new Diode(sim, 'diode').pins;
  sim.drive(anode, { volts: 5, ohms: 1000 });
  sim.timer(() => sim.drive(anode, { volts: 0, ohms: 1000 })).after(ms(2));
  sim.connect(sim.ground, across(sim, cathode, 470e-9), through(sim, cathode, 10e3));
  await compareCurve(sim, cathode, trace, { length, levels: [1.5, 2.5, 3.5], tolerance: WITH_DIODES });
});

test('LED', async () => {
  const [ours, theirs]: number[][] = [[], []];
  for (const ohms of [150, 330, 1000]) {
    const netlist = `${MODELS}\nV1 vcc 0 5\nR1 vcc anode ${ohms}\nD1 anode 0 red`;
    theirs.push(...operatingPoint(netlist, ['v(anode)', 'i(V1)']).map(Math.abs));
    const sim = new Simulation();
    const led = new Led(sim, 'led');
    sim.connect(through(sim, sim.vcc, ohms), led.pins.anode);
    sim.connect(led.pins.cathode, sim.ground);
    await sim.run(1);
    ours.push(led.pins.anode.volts, led.current);
  }
  agree('voltages and currents', ours, theirs, WITH_DIODES);
});

test.each([
  ['key matrix', undefined, LINEAR],
  ['key matrix with diodes', 'column-to-row', WITH_DIODES],
] as const)('%s', async (_, diodes, tolerance) => {
  // Three keys on a rectangle are held while the second row is scanned.
  const key = (row: number, column: number) => {
    const name = `k${row}${column}`;
    const onward = diodes ? `D${name} ${name} row${row} silicon` : `V${name} ${name} row${row} 0`;
    return `R${name} col${column} ${name} 0.05\n${onward}`;
  };
  const pulls = [0, 1, 2].map((column) => `Rup${column} vcc col${column} 10k`);
  const netlist = [MODELS, 'V1 vcc 0 5', 'Rscan row1 0 50', ...pulls, key(0, 0), key(0, 1), key(1, 0)];
  const theirs = operatingPoint(netlist.join('\n'), ['v(col0)', 'v(col1)', 'v(col2)', 'v(row1)']);

  const sim = new Simulation();
  const pad = new KeyMatrix(sim, 'pad', { keys: ['123', '456'], diodes });
  const { rows, columns } = pad.pins;
  for (const column of columns) sim.connect(column, pullUp(10e3));
  sim.drive(rows[1], { volts: 0, ohms: 50 });
  for (const name of '124') pad.press(name);
  await sim.run(1);
  const ours = [...columns, rows[1]].map(({ volts }) => volts);
  agree('voltages', ours, theirs, tolerance);
});

test('PWM DAC', async () => {
  const length = us(20_400);
  const netlist = `
    V1 pwm 0 PULSE(5 0 375u 1n 1n 124.999u 500u)
    R0 pwm pin 50
    R1 pin mid 4.7k
    C1 mid 0 220n
    R2 mid out 10k
    C2 out 0 100n`;
  const [trace] = transient(netlist, length, ['v(out)']);
  const sim = new Simulation();
  const { a: pin, b: mid } = new Resistor(sim, 'first', { ohms: 4700 }).pins;
  const steps = [5, 5, 5, 0].map((volts) => ({ volts, ohms: 50 }));
  sim.drive(pin, { clock: new Oscillator(sim, 'clock', kHz(8)), steps });
  sim.connect(across(sim, mid, 220e-9), sim.ground);
  const out = lowPass(sim, mid, 10e3, 100e-9);
  await compareCurve(sim, out, trace, { length, levels: [1.5, 2.5, 3.5], tolerance: LINEAR });
});
