import { declareRegister, MHz, ms, Peripheral, Simulation, type Duration, type RegisterHooks } from 'pinwave';
import { assemble, MB89950 } from 'pinwave/mb89950';
import { ClockSource } from 'pinwave/parts';
import { describe, expect, it } from 'vitest';
import { pollingBoard, runInPieces } from './test-kit/polling-boards';
import { lines } from './test-kit/programs';

const EFFORT = Number(process.env.PINWAVE_FUZZ ?? 1);

/** A CPU that steps makes every access on the bus. */
async function history(
  seed: number,
  length: number,
  duration: Duration,
  manner: 'stepping' | 'whole' | 'cut',
) {
  const { sim, chips } = pollingBoard(seed, length);
  const events: string[] = [];
  for (const mcu of chips) {
    const note = (what: unknown) => events.push(`${sim.now()} ${mcu.name} ${what}`);
    sim.on(mcu.reset$, note);
    sim.on(mcu.pins.P40.edge$, note);
    if (manner === 'stepping') mcu.cpu.step$.subscribe();
  }
  await (manner === 'cut' ? runInPieces(sim, seed, duration) : sim.run(duration));
  const states = chips.map((mcu) => [mcu.cpu.inspect(), mcu.dump(0, 0x110).join(), mcu.peek(0x0f00)]);
  return { events, states, diagnostics: sim.diagnostics };
}

describe('chips that poll run as they do with every access on the bus', { timeout: 120_000 * EFFORT }, () => {
  async function compare(seed: number, chips: number, duration: Duration) {
    const stepped = await history(seed, chips, duration, 'stepping');
    expect(await history(seed, chips, duration, 'whole'), `seed ${seed}`).toEqual(stepped);
    expect(await history(seed, chips, duration, 'cut'), `seed ${seed}`).toEqual(stepped);
    return stepped;
  }

  it.each([1, 2, 3])('%i at a time', async (chips) => {
    for (let seed = 0; seed < 8 * EFFORT; seed++) await compare(100 * seed + chips, chips, ms(70));
  });

  it.each([1, 2])('%i at a time, until the watchdog bites', async (chips) => {
    const events = [];
    for (let seed = 0; seed < (6 / chips ** 2) * EFFORT; seed++)
      events.push(...(await compare(seed, chips, ms(1400))).events);
    expect(events.join()).toContain('watchdog');
  });
});

it.each([0, 1])(
  'chip %i polls a stored register, which another sets while it bangs a pin',
  async (poller) => {
    const LETTER = declareRegister({
      name: 'LETTER',
      address: 0x50,
      about: 'A test register',
      fields: { DATA: { bit: 0, width: 8, about: 'A count' } },
    });
    const programs = [
      'start: | MOV PDR4,#0 | MOV DDR4,#1 | low: | BBC 50H:0,low | SETB P40 | high: | BBS 50H:0,high | CLRB P40 | JMP low',
      'start: | MOV PDR4,#0 | MOV DDR4,#1 | loop: | SETB P40 | CLRB P40 | JMP loop',
    ];
    async function answers(stepping: boolean) {
      const sim = new Simulation();
      const chips = [poller, 1 - poller].map((role) => {
        const firmware = assemble(lines(`${programs[role]} | END start`));
        return new MB89950(sim, `mcu${role}`, { firmware, powerOnReset: false });
      });
      const [polling, banging] = [chips[poller], chips[1 - poller]];
      const { letter } = new (class extends Peripheral {
        readonly letter = this.register(LETTER);
      })(polling, 'block');
      let edges = 0;
      sim.on(banging.pins.P40.edge$, () => letter.set(Math.floor(Math.sqrt(++edges))));
      const times: number[] = [];
      sim.on(polling.pins.P40.edge$, () => times.push(sim.now()));
      if (stepping) polling.cpu.step$.subscribe();
      await runInPieces(sim, 1, ms(40));
      return times;
    }
    const stepped = await answers(true);
    // 9,090 edges make 95 letters.
    expect(stepped.length).toBeGreaterThan(90);
    expect(await answers(false)).toEqual(stepped);
  },
);

describe('an access that is repeated', () => {
  const FLAGS = declareRegister({
    name: 'FLAGS',
    address: 0x50,
    about: 'A test register',
    fields: { FLAG: { bit: 0, access: 'flag', about: 'A flag' } },
  });

  function looping(code: string, hooks?: RegisterHooks, clock: number | 'external' = MHz(5)) {
    const sim = new Simulation();
    const firmware = assemble(lines(`start: | MOVW A,#0 | loop: | ${code} | INCW IX | JMP loop | END start`));
    const mcu = new MB89950(sim, 'mcu', { firmware, clock, powerOnReset: false });
    if (clock === 'external')
      sim.connect(mcu.pins.X0, new ClockSource(sim, 'x0', { frequency: MHz(5) }).pins.out);
    const { flags } = new (class extends Peripheral {
      readonly flags = this.register(FLAGS, hooks);
    })(mcu, 'block');
    return { sim, mcu, flags };
  }

  it.each([
    ['afterRead', 'MOV A,50H'],
    ['afterWrite', 'MOV 50H,#1'],
  ])('is skipped only if %s says that it did nothing', async (hook, code) => {
    const callsIf = async (acts: boolean) => {
      let calls = 0;
      const { sim, mcu } = looping(code, { [hook]: () => ++calls > 0 && acts });
      await sim.run(ms(100));
      return calls / (mcu.cpu.instructions / 3);
    };
    expect(await callsIf(true)).toBeCloseTo(1, 2);
    expect(await callsIf(false)).toBeLessThan(0.05);
  });

  it('is heard by a listener that comes late', async () => {
    const { sim, mcu, flags } = looping('MOV 50H,#1');
    let [heard, before] = [0, 0];
    sim
      .timer(() => {
        before = mcu.cpu.instructions;
        sim.on(flags.write$, () => heard++);
      })
      .after(ms(50));
    await sim.run(ms(60));
    expect(Math.abs(heard - (mcu.cpu.instructions - before) / 3)).toBeLessThan(2);
  });

  it('clears a flag that has survived writes in the instants in which it was raised', async () => {
    const { sim, mcu, flags } = looping('MOV 50H,#0');
    await sim.run(ms(50));
    for (let phase = 0; phase < 20; phase++) {
      const { cycle } = mcu.clocks;
      for (let tick = 1; tick <= 30; tick++)
        sim.timer(() => flags.fields.FLAG.raise()).at(cycle.timeOf(cycle.count + tick));
      await sim.run(800 * 101);
      expect(flags.fields.FLAG.isSet).toBe(false);
    }
  });

  it.each([MHz(5), 'external'] as const)(
    'clears the watchdog anew after a carry of the timebase, with the clock %s',
    async (clock) => {
      // The last clear comes some 20 ms after the first carry, at 419 ms, so the bite is at the third.
      const { sim, mcu } = looping(
        'MOVW A,#36500 | clear: | MOV WDTC,#5 | NOP | NOP | NOP | NOP | NOP | DECW A | BNZ clear | JMP $',
        undefined,
        clock,
      );
      const bites: number[] = [];
      sim.on(mcu.reset$, (cause) => cause === 'watchdog' && bites.push(Math.round(sim.now() / ms(1))));
      await sim.run(ms(1300));
      expect(bites).toEqual([1258]);
    },
  );

  it('reports a floating pin for each instruction that reads it', async () => {
    const { sim } = looping('MOV A,PDR0 | MOV A,PDR0');
    await sim.run(ms(50));
    expect(sim.diagnostics.filter(({ code }) => code === 'floating-input')).toHaveLength(2);
  });
});
