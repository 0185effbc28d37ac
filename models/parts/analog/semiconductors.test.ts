import { expect, test } from 'vitest';
import { ms, pullDown, pullUp, us } from 'pinwave';
import { Diode, NMosfet, Npn, Optocoupler, PMosfet, Pnp, Thermistor, Zener } from './index';
import { bench } from './test-kit/bench';

test.each([
  [Npn, 1],
  [Pnp, -1],
])('%o is off, multiplies its base current by beta, and saturates', async (Part, sign) => {
  const { sim, r, ground, supply } = bench();
  const transistor = new Part(sim, 'q', { beta: 100 });
  const { base, collector, emitter } = transistor.pins;
  const input = supply(0);
  sim.connect(emitter, ground);
  r(supply(sign * 5).pins.out, collector, 1000);
  r(input.pins.out, base, 100_000);
  const collectorAt = async (volts: number) => {
    input.set(sign * volts);
    await sim.run(us(1));
    return sign * collector.volts;
  };
  expect(await collectorAt(0.2)).toBeCloseTo(5, 3);
  expect(transistor.summary().title).toBe('is off');
  // 2 mA need 25.865 mV × ln(2 mA / 6.734 fA), which is 0.683 V.
  expect(await collectorAt(2.683)).toBeCloseTo(3, 2);
  expect(transistor.current / transistor.baseCurrent).toBeCloseTo(100, 1);
  expect(transistor.summary().title).toBe('is active, and carries 2 mA');
  expect(await collectorAt(20)).toBeLessThan(0.15);
  expect(transistor.view().readings.join()).toMatch(/^saturated,.*V,4.\d+ mA$/);
  expect(sim.diagnostics).toEqual([]);
});

test.each([
  [NMosfet, 1],
  [PMosfet, -1],
])('%o has its threshold, its square law, its resistance and its body diode', async (Part, sign) => {
  const { sim, between, ground, supply } = bench();
  const [gate, drain] = [supply(0), supply(0)];
  const options = { thresholdVolts: sign * 2, onOhms: 10, maxAmperes: Infinity };
  const mosfet = between(new Part(sim, 'm', options), gate.pins.out, drain.pins.out, ground);
  const amperesAt = async (gateVolts: number, drainVolts: number) => {
    gate.set(sign * gateVolts);
    drain.set(sign * drainVolts);
    await sim.run(us(1));
    return mosfet.current;
  };
  expect(await amperesAt(1.99, 5)).toBeCloseTo(0, 6);
  expect(await amperesAt(5, 0.1)).toBeCloseTo(0.01, 3);
  // 10 Ω at 3 V above the threshold make 1/60 A/V².
  expect((await amperesAt(4, 5)) / (4 / 60)).toBeCloseTo(1, 1);
  expect(await amperesAt(0, -0.7)).toBeLessThan(-0.001);
});

test('a transistor with its ends swapped, and a MOSFET with a floating gate, say so', async () => {
  const { sim, r, vcc, ground } = bench();
  const [npn, mosfet] = [new Npn(sim, 'q'), new NMosfet(sim, 'm')];
  sim.connect(ground, npn.pins.collector, mosfet.pins.drain);
  for (const pin of [npn.pins.base, npn.pins.emitter, mosfet.pins.source]) r(vcc, pin, 1000);
  sim.drive(mosfet.pins.gate, 'z');
  await sim.run(us(1));
  expect(npn.summary().lines).toEqual(['Are its collector and its emitter swapped?']);
  expect(mosfet.summary().lines).toEqual([expect.stringContaining('gate floats'), 'Its body diode conducts']);
});

// From ngspice, for the 1N4148 as D(Is=2.52n Rs=0.568 N=1.752).
test.each([
  [0.001, 0.585],
  [0.01, 0.694],
  [0.1, 0.85],
])('the default diode at %d A is within 60 mV of %d V', async (amperes, volts) => {
  const { sim, ground } = bench();
  const diode = new Diode(sim, 'diode');
  sim.connect(diode.pins.cathode, ground);
  sim.drive(diode.pins.anode, { volts: 100, ohms: (100 - volts) / amperes });
  await sim.run(us(1));
  expect(Math.abs(diode.pins.anode.volts - volts)).toBeLessThan(0.06);
  expect(diode.current / amperes).toBeCloseTo(1, 2);
});

test('a zener holds its voltage at 5 mA, blocks below it, and conducts forwards', async () => {
  const { sim, r, ground, supply } = bench();
  const [zener, input] = [new Zener(sim, 'zener', { volts: 5.1 }), supply(0)];
  sim.connect(zener.pins.anode, ground);
  r(input.pins.out, zener.pins.cathode, 1000);
  for (const [from, held] of [
    [10.1, 5.1],
    [4.5, 4.5],
    [-5.72, -0.72],
  ]) {
    input.set(from);
    await sim.run(us(1));
    expect(Math.abs(zener.volts - held)).toBeLessThan(0.02);
  }
});

test("an optocoupler passes its LED's current times the ratio, until it saturates", async () => {
  const { sim, r, ground, supply } = bench();
  const [opto, input] = [new Optocoupler(sim, 'opto', { ctr: 0.5 }), supply(0)];
  const { anode, cathode, collector, emitter } = opto.pins;
  r(input.pins.out, anode, 992);
  sim.connect(cathode, emitter, ground);
  sim.connect(collector, pullUp(1000));
  // The LED's 1.04 V and 8 Ω leave 0, 4 and 20 mA. Saturated, it is 80 mV and 20 Ω.
  for (const [from, out] of [
    [1, 5],
    [5.04, 3],
    [21.04, 0.08 + (4.92 * 20) / 1020],
  ]) {
    input.set(from);
    await sim.run(ms(1));
    expect(collector.volts).toBeCloseTo(out, 2);
  }
});

test('a thermistor follows its B value', async () => {
  const { sim, vcc } = bench();
  const thermistor = new Thermistor(sim, 'ntc');
  sim.connect(thermistor.pins.a, vcc);
  sim.connect(thermistor.pins.b, pullDown(10_000));
  await sim.run(us(1));
  expect(thermistor.pins.b.volts).toBeCloseTo(2.5, 9);
  thermistor.celsius = 85;
  await sim.run(us(1));
  // 10 kΩ × exp(3977 × (1 / 358.15 - 1 / 298.15))
  expect(thermistor.pins.b.volts).toBeCloseTo((5 * 10_000) / 11_070, 3);
  expect(thermistor.summary().title).toBe('has 1.07 kΩ at 85 °C');
  expect(() => (thermistor.celsius = -300)).toThrow('celsius must be a number of degrees Celsius from -100');
});
