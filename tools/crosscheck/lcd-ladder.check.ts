import { ms, Simulation } from 'pinwave';
import { assemble, MB89950 } from 'pinwave/mb89950';
import { LcdGlass, Resistor, sevenSegmentPanel } from 'pinwave/parts';
import { expect, test } from 'vitest';
import { transient, worstError, type SpiceTrace } from './ngspice';

/** "1234" at 1/4 duty, with FP = 1 at 5 MHz. */
const BYTES = [0x88, 0xb6, 0xbc, 0xa9];
const SLOT = 819_200;
const CYCLE = 8 * SLOT;
const CELL_FARADS = 100e-12;
const panel = sevenSegmentPanel({ digits: BYTES.length });

async function ours(ohms: number): Promise<number[]> {
  const sim = new Simulation();
  const stores = BYTES.map((byte, n) => `MOV LCRAM+${n},#${byte}`).join('\n');
  const firmware = assemble(`start: ${stores}\n MOV LCDR,#0DH\n idle: JMP idle\n END start`);
  const mcu = new MB89950(sim, 'mcu', { firmware });
  const glass = new LcdGlass(sim, 'glass', panel, { cellFarads: CELL_FARADS });
  sim.connectBus(mcu.com, glass.com);
  sim.connectBus(mcu.seg.slice(0, glass.seg.length), glass.seg);
  sim.connect(mcu.pins.V3, sim.vcc);
  const nodes = [mcu.pins.V3, mcu.pins.P33, mcu.pins.P32, sim.ground];
  for (const n of [0, 1, 2]) {
    const { a, b } = new Resistor(sim, `r${n}`, { ohms }).pins;
    sim.connectBus([a, b], nodes.slice(n, n + 2));
  }
  await sim.run(ms(100));
  return Object.values(glass.rmsVolts);
}

/** A line's four switches, each closed in the slots in which the line takes that level. */
function driver(line: string, ohms: number, levelInFrameA: (slot: number) => number): string[] {
  const levels = Array.from({ length: 24 }, (_, n) =>
    n & 4 ? 3 - levelInFrameA(n % 4) : levelInFrameA(n % 4),
  );
  return ['0', 'v1', 'v2', 'v3'].flatMap((tap, level) => {
    const points = levels.map(
      (now, n) => `${n * SLOT + 10}n ${+(now === level)} ${(n + 1) * SLOT}n ${+(now === level)}`,
    );
    const control = `${line}_${level}`;
    return [
      `V${control} ${control} 0 PWL(${points.join(' ')})`,
      `B${control} ${line} ${tap} I=v(${control})*v(${line},${tap})/${ohms}`,
    ];
  });
}

function rmsOfLastCycle({ times, values }: SpiceTrace): number {
  let area = 0;
  for (let i = 1; i < times.length; i++) {
    const span = times[i] - Math.max(times[i - 1], 2 * CYCLE);
    if (span > 0) area += (span * (values[i - 1] ** 2 + values[i] ** 2)) / 2;
  }
  return Math.sqrt(area / CYCLE);
}

function theirs(ohms: number): number[] {
  const nibbles = BYTES.flatMap((byte) => [byte & 0xf, byte >> 4]);
  const netlist = [
    `V3 v3 0 5\n R3 v3 v2 ${ohms}\n R2 v2 v1 ${ohms}\n R1 v1 0 ${ohms}`,
    ...[0, 1, 2, 3].flatMap((com) => driver(`com${com}`, 2500, (slot) => (slot === com ? 3 : 1))),
    ...nibbles.flatMap((nibble, seg) =>
      driver(`seg${seg}`, 15_000, (slot) => ((nibble >> slot) & 1 ? 0 : 2)),
    ),
    ...panel.cells.map(({ name, com, seg }) => `C${name} com${com} seg${seg} ${CELL_FARADS}`),
  ];
  const vectors = panel.cells.map(({ com, seg }) => `v(com${com},seg${seg})`);
  return transient(netlist.join('\n'), 3 * CYCLE, vectors).map(rmsOfLastCycle);
}

test.each([20e3, 100e3, 300e3, 1e6])(
  '32 cells on a ladder of 3 × %i Ω',
  { timeout: 120_000 },
  async (ohms) => {
    const spice = theirs(ohms);
    const error = worstError(await ours(ohms), spice);
    const unloaded = spice.map((volts) => (volts > 2.2 ? 5 / Math.sqrt(3) : 5 / 3));
    const percent = (fraction: number) => `${(100 * fraction).toFixed(2)} %`;
    console.log(
      `${ohms} Ω: RMS within ${percent(error)}; without the load, ${percent(worstError(unloaded, spice))}`,
    );
    expect(error).toBeLessThan(0.01);
  },
);
