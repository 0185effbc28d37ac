import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { MHz, ms, pullUp, us } from 'pinwave';
import { UartTerminal } from 'pinwave/parts';
import { bench, uartOf } from '../models/mb89950/test-kit/bench';

const page = readFileSync(new URL('reference/peripherals.md', import.meta.url), 'utf8');
const samples = [...page.matchAll(/```asm\n(.*?)```/gs)].map(([, source]) => source);
const gapsOf = (edges) => edges.slice(1).map(({ time }, n) => time - edges[n].time);

/** What the page says of each sample, in the page's order. Each starts at the sample's first instruction. */
const CLAIMS = {
  async ports({ sim, mcu: { pins }, runTo }) {
    sim.connect(pins.P30, pullUp(4700));
    sim.drive(pins.P31, 1);
    await sim.run(ms(1));
    expect([pins.P30.level, pins.P40.level]).toEqual([0, 1]);
    sim.drive(pins.P31, 0);
    await runTo('done');
    expect(pins.P30.level).toBe(1);
  },
  async timebase({ sim, runTo }) {
    const start = sim.now();
    await runTo('done');
    expect((sim.now() - start) / ms(1)).toBeCloseTo(26.21, 1);
  },
  async watchdog({ sim, mcu }) {
    await sim.run(ms(419));
    expect(await sim.until(mcu.reset$, { within: ms(420) })).toBe('watchdog');
  },
  async 'PWM mode'({ sim, mcu, edgesOf }) {
    await sim.until(mcu.pins.P41.fall$, { within: ms(5) });
    const edges = edgesOf(mcu.pins.P41);
    await sim.run(ms(6));
    expect(gapsOf(edges)).toEqual([64 * us(12.8), 192 * us(12.8)]);
  },
  async 'interval mode'({ sim, mcu, edgesOf }) {
    await sim.run(ms(1));
    const edges = edgesOf(mcu.pins.P41);
    await sim.run(ms(5));
    expect(gapsOf(edges)).toEqual([ms(1.6), ms(1.6)]);
  },
  async 'PWC interval'({ sim, mcu }) {
    await sim.run(ms(3.15));
    expect(mcu.peek('PCR1') & 4).toBe(0);
    await sim.run(ms(0.1));
    expect(mcu.peek('PCR1') & 4).toBe(4);
  },
  async 'PWC measurement'({ sim, mcu }) {
    for (const level of [0, 1, 0]) {
      sim.drive(mcu.pins.P42, level);
      await sim.run(us(320));
    }
    expect(mcu.cpu.registers.a & 0xff).toBe(156);
  },
  async UART({ sim, mcu }) {
    await sim.run(ms(1));
    expect(uartOf(mcu).format.baud).toBe(19_531.25);
    const terminal = new UartTerminal(sim, 'terminal', { baud: 19_531 });
    sim.connect(terminal.pins.tx, mcu.pins.P43);
    sim.connect(terminal.pins.rx, mcu.pins.P44);
    await sim.run(ms(1));
    terminal.send('hello');
    await sim.run(ms(5));
    expect(terminal.text).toBe('hello');
  },
  async 'serial I/O'({ sim, mcu, runTo }) {
    sim.connect(mcu.pins.P43, mcu.pins.P44);
    await runTo('busy');
    const bits = [];
    sim.on(mcu.pins.P45.rise$, () => bits.push(mcu.pins.P44.level));
    await runTo('done');
    expect(bits.join('')).toBe('11000101');
    expect(mcu.cpu.registers.a & 0xff).toBe(0xc5);
  },
  async sleep({ sim, mcu }) {
    await sim.run(ms(1));
    expect(mcu.mode.value).toBe('sleep');
  },
};

test('each sample has a check', () => expect(samples).toHaveLength(Object.keys(CLAIMS).length));

test.each(Object.keys(CLAIMS).map((name, n) => [name, samples[n]]))('%s', async (name, sample) => {
  const board = bench(sample, { fill: 'random' });
  await board.runTo('main');
  await CLAIMS[name](board);
  expect(board.codes()).toEqual([]);
});

test('the UART sample gives 19,200 baud with a crystal of 4.9152 MHz', async () => {
  const { mcu, runTo } = bench(
    samples.find((sample) => sample.includes('SMC1')),
    { clock: MHz(4.9152) },
  );
  await runTo('echo');
  expect(uartOf(mcu).format.baud).toBe(19_200);
});
