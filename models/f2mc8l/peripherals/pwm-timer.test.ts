import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ms, recordEdges, Simulation, snapshot, us } from 'pinwave';
import { assemble, F2MC8L, Port, portPins, PwmTimer } from 'pinwave/f2mc8l';
import { Capacitor, Resistor } from 'pinwave/parts';

/** A timer whose wave gets to P00 and through a filter to P01, by way of its pad or of its `output`. */
function board(body: string, way: 'pad' | 'output') {
  const sim = new Simulation();
  const chip = new F2MC8L(sim, 'mcu', {
    firmware: assemble(` ORG 0F000H\nstart: MOV 0,#0\n MOV 1,#1\n MOV 41H,#64\n${body}\n END start`),
    ram: { start: 0x80, end: 0x180 },
    rom: { start: 0xf000, end: 0x10000 },
    pins: portPins(0, 2),
    powerOnReset: false,
  });
  const [pad] = new Port(chip, 'port0', { port: 0, address: 0, direction: 1 }).pads;
  const options = { address: 0x40, cycle: chip.clocks.cycle, prescalers: [1, 2, 3] };
  const timer = new PwmTimer(chip, 'pwm', way === 'pad' ? { ...options, pad } : options);
  if (way === 'output') chip.on(timer.output.change$, (level) => pad.takeOver(level));
  const { P00, P01 } = chip.pins;
  const resistor = new Resistor(sim, 'r', { ohms: 10_000 }).pins;
  const capacitor = new Capacitor(sim, 'c', { farads: 100e-9 }).pins;
  sim.connectBus([resistor.a, resistor.b, capacitor.a, capacitor.b], [P00, P01, P01, sim.ground]);
  return { sim, chip, timer, P00, P01 };
}

const hex = (byte: number) => `0${byte.toString(16)}H`;
const statement = fc.oneof(
  fc.constantFrom(0, 1, 3, 77, 200, 255).map((value) => ` MOV 41H,#${value}`),
  fc
    .constantFrom(0x8a, 0x8a, 0x9a, 0xaa, 0x88, 0x82, 0x0a, 0x1a, 0x02, 0)
    .map((value) => ` MOV 40H,#${hex(value)}`),
  fc.constantFrom(' SETB 0:0', ' CLRB 0:0', ' CLRB 40H:2', ' MOV A,0\n ADDC A,80H\n MOV 80H,A'),
);
const programs = fc
  .array(fc.tuple(statement, fc.oneof(fc.integer({ min: 1, max: 40 }), fc.integer({ min: 1, max: 4000 }))), {
    minLength: 2,
    maxLength: 8,
  })
  .map((steps) => steps.map(([code, wait], n) => `${code}\n MOVW A,#${wait}\nw${n}: DECW A\n BNZ w${n}`))
  .map((steps) => ` MOV 80H,#0\n MOV 40H,#8AH\nloop:\n${steps.join('\n')}\n JMP loop`);

/** Each cycle ends an interval, so one falls on the write that clears TIR and changes the mode. */
const LEAVES_INTERVALS = ' MOV 41H,#0\n MOV 40H,#0AH\n NOP\n NOP\n MOV 40H,#8AH\nidle: JMP idle';

test('a pad has the wave that `output` makes edge by edge, whatever the firmware does', () => {
  async function play(body: string, way: 'pad' | 'output') {
    const { sim, chip, P00, P01 } = board(body, way);
    const readings = [];
    for (let piece = 0; piece < 8; piece++) {
      await sim.run(us(17_001));
      readings.push([P00.volts, P00.output, P01.volts, P01.bit, chip.peek(0x80), chip.peek(0x40)]);
    }
    const { edges } = recordEdges(P00);
    await sim.run(ms(40));
    return { readings, edges, diagnostics: sim.diagnostics };
  }
  return fc.assert(
    fc.asyncProperty(programs, async (body) => {
      expect(await play(body, 'pad')).toEqual(await play(body, 'output'));
    }),
    { examples: [[LEAVES_INTERVALS]], seed: 13, numRuns: 15 },
  );
});

test('a filter on a pad settles on the mean of the wave', async () => {
  const { sim, P01 } = board(' MOV 40H,#8AH\nidle: JMP idle', 'pad');
  await sim.run(ms(100));
  // High behind 500 Ω for a quarter of the time, and low behind 220 Ω; the ripple is 0.2 V.
  const mean = (5 * (0.25 / 10_500)) / (0.25 / 10_500 + 0.75 / 10_220);
  expect(Math.abs(P01.volts - mean)).toBeLessThan(0.1);
});

test('`output` has the level of the pin before, while and after it is listened to', async () => {
  const { sim, chip, timer, P00 } = board(' MOV 40H,#8AH\nidle: JMP idle', 'pad');
  const levelsAgree = async () => {
    const levels = new Set();
    for (let sample = 0; sample < 20; sample++) {
      await sim.run(us(31));
      expect(snapshot(chip).modules.pwm.signals.output).toBe(P00.level);
      levels.add(P00.level);
    }
    expect(levels).toEqual(new Set([0, 1]));
  };
  await sim.run(ms(1));
  await levelsAgree();
  const rises = [];
  const listening = sim.on(timer.output.rise$, () => rises.push(sim.now()));
  await levelsAgree();
  listening.unsubscribe();
  await levelsAgree();
  // 256 cycles of 800 ns.
  expect(rises.slice(1, 3).map((time, n) => time - rises[n])).toEqual([204_800, 204_800]);
});
