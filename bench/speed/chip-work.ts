import { hours, ms, pullUp, seconds, Simulation, type Duration } from 'pinwave';
import { loadFirmware, MB89950, type MB89950Options, type PinName } from 'pinwave/mb89950';
import lcdClock from '../../scenarios/lcd-clock/board';
import { CYCLES_PER_TOGGLE, EXPECTED_CRC, MAIN_LOOP, secondsFor, verify, type Sample } from './sample';

/** Chips that run one program, with a listener on each P40. Their crystals differ, as real ones do. */
async function board(program: string, chips = 1) {
  const sim = new Simulation();
  const firmware = await loadFirmware(`bench/speed/firmware/${program}.asm`);
  const counter = { edges: 0 };
  const mcus = Array.from({ length: chips }, (_, n) => {
    const options: MB89950Options = { firmware, ppm: 7 * n };
    const mcu = new MB89950(sim, `mcu${n}`, options);
    sim.on(mcu.pins.P40.edge$, () => counter.edges++);
    return mcu;
  });
  const totals = () => ({
    edges: counter.edges,
    instructions: mcus.reduce((sum, { cpu }) => sum + cpu.instructions, 0),
    cycles: mcus.reduce((sum, { cpu }) => sum + cpu.cycles, 0),
  });
  return { sim, mcus, totals };
}

/** Times a stretch of a run that has warmed up. */
async function timed({ sim, totals }: Awaited<ReturnType<typeof board>>, warmUp: Duration, length: Duration) {
  for (let piece = 0; piece < 10; piece++) await sim.run(warmUp / 10);
  const before = totals();
  const wall = await secondsFor(() => sim.run(length));
  const after = totals();
  verify('The number of diagnostics', sim.diagnostics.length, 0);
  return {
    time: { seconds: wall, simulatedSeconds: length / 1e9 },
    edges: after.edges - before.edges,
    instructions: after.instructions - before.instructions,
    cycles: after.cycles - before.cycles,
  };
}

export async function crc(length: Duration, chips = 1): Promise<Sample> {
  const system = await board('crc', chips);
  const { time, edges, instructions, cycles } = await timed(system, seconds(300 / chips), length);
  for (const mcu of system.mcus) verify('The CRC', (mcu.peek('result') << 8) | mcu.peek(0x81), EXPECTED_CRC);
  verify('The number of toggles', edges, cycles / CYCLES_PER_TOGGLE, chips);
  return { ...time, work: instructions };
}

export async function bitBang(): Promise<Sample> {
  const { time, edges, cycles } = await timed(await board('bit-bang'), seconds(30), seconds(40));
  verify('The number of edges', edges, (2 * cycles) / 11, 2);
  return { ...time, work: edges };
}

export async function mainLoop(): Promise<Sample> {
  const system = await board('main-loop');
  const { sim, mcus } = system;
  for (let bit = 0; bit < 8; bit++) {
    sim.connect(
      mcus[0].pins[`P1${bit}` as PinName],
      (MAIN_LOOP.inputs >> bit) & 1 ? pullUp(22_000) : sim.ground,
    );
  }
  const { time, edges, instructions, cycles } = await timed(system, seconds(600), seconds(600));
  verify('The inputs', mcus[0].peek('inputs'), MAIN_LOOP.inputs);
  verify('The number of toggles', edges, cycles / MAIN_LOOP.cyclesPerFlag, 1);
  // A round has 8 instructions, and a toggle adds 4.
  return { ...time, work: (instructions - 4 * edges) / 8 };
}

export async function polling(): Promise<Sample> {
  const [skipping, stepping] = [await board('polling'), await board('polling')];
  stepping.sim.on(stepping.mcus[0].cpu.step$, () => undefined);
  await Promise.all([skipping.sim.run(ms(500)), stepping.sim.run(ms(500))]);
  verify('Skipping', JSON.stringify(skipping.totals()), JSON.stringify(stepping.totals()));

  const { time, edges, instructions, cycles } = await timed(skipping, hours(2), hours(8));
  verify('The number of toggles', edges, cycles / 2 ** 17, 1);
  return { ...time, work: instructions };
}

/** From power-on, with the glass read at the end. */
export async function clock(length: Duration, reading: string): Promise<Sample> {
  const run = async (duration: Duration) => {
    const sim = new Simulation();
    const { glass, mcu } = await lcdClock(sim);
    const wall = await secondsFor(() => sim.run(duration + ms(600)));
    return { sim, glass, mcu, wall };
  };
  await run(hours(2));
  const { sim, glass, mcu, wall } = await run(length);
  globalThis.gc?.();
  const heapBytes = process.memoryUsage().heapUsed;
  verify("The clock's reading", glass.text, reading);
  return { work: mcu.cpu.instructions, seconds: wall, simulatedSeconds: sim.now() / 1e9, heapBytes };
}
