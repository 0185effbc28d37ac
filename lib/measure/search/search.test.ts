import { expect, test } from 'vitest';
import { applyStimuli, findWorstLatency, ms, pullUp, Simulation, surveyInterrupts, us } from 'pinwave';
import { nameNet, watchLatency } from 'pinwave';
import 'pinwave/vitest';
import { MB89950 } from 'pinwave/mb89950';
import { Button, Capacitor, Resistor } from 'pinwave/parts';
import { program } from '../../../models/mb89950/test-kit/bench';

const SETUP = 'MOV EIC,#30H\nMOV ILR1,#0F7H\nSETI';
const LOOP = 'loop: MOVW A,#9\nMOVW A,#3\nslow: DIVU A\nJMP loop\nonINT1: CLRB EIC:7\nRETI';
const options = { pin: 'P42', edge: 'rise', from: us(100), window: us(24) };

function boardOf(code, chip = {}) {
  const firmware = program(code);
  return (sim) => new MB89950(sim, 'mcu', { firmware, powerOnReset: false, ...chip });
}

test('the worst case is just after DIVU begins, and can be replayed', async () => {
  const board = boardOf(`${SETUP}\n${LOOP}`);
  const { interrupt, cycles, worst, max } = await findWorstLatency(board, options);
  expect([interrupt, cycles.count, cycles.min, cycles.max, max]).toEqual(['INT1', 60, 9, 30, us(24) - 1]);

  const sim = new Simulation();
  const mcu = board(sim);
  expect(worst.pc).toBe(mcu.firmware.symbols.get('slow'));
  const latency = watchLatency(mcu, 'INT1');
  sim.drive(mcu.pins.P42, 0);
  sim.timer(() => sim.drive(mcu.pins.P42, 1)).at(worst.edgeNs);
  await sim.run(ms(1));
  expect(latency.worst.explanation).toBe(worst.explanation);
});

function boardWithNets(sim) {
  const { pins } = boardOf(`${SETUP}\n${LOOP}`)(sim);
  const key = new Button(sim, 'key').pins;
  const series = new Resistor(sim, 'series', { ohms: 1000 }).pins;
  sim.connect(pins.P42, key.a);
  sim.connect(sim.vcc, key.b);
  sim.connect(pins.P45, pins.P46, series.a);
  nameNet(key.a, 'KEY');
  nameNet(series.a, 'BOTH');
  nameNet(series.b, 'FAR');
}

test.each(['KEY', 'mcu.KEY', 'key.a'])("%s stands for the chip's pin on that net", async (pin) => {
  const { interrupt, cycles } = await findWorstLatency(boardWithNets, { ...options, pin });
  expect([interrupt, cycles.max]).toEqual(['INT1', 30]);
});

test.each([
  ['FAR', 'FAR is not wired straight to mcu: name the pin that gets the edge'],
  ['BOTH', 'BOTH is wired to several pins: say mcu.P45 or mcu.P46'],
])('the net %s is refused, since it is not that of one pin', (pin, message) =>
  expect(findWorstLatency(boardWithNets, { ...options, pin })).rejects.toThrow(message),
);

test('a capacitor that delays the edge hides neither end of the range', async () => {
  const chip = boardOf(`${SETUP}\n${LOOP}`);
  const board = (sim) => {
    const { a, b } = new Capacitor(sim, 'filter', { farads: 100e-9 }).pins;
    sim.connect(chip(sim).pins.P42, a);
    sim.connect(sim.ground, b);
  };
  const { cycles, max, worst } = await findWorstLatency(board, options);
  expect([cycles.min, cycles.max, max]).toEqual([9, 30, us(24) - 1]);
  // 1 Ω and 100 nF reach 0.6 of the supply after 100 ns × ln 2.5.
  expect(worst.timeNs - worst.edgeNs).toBe(92);
});

test("a timer's requests are not taken for the edge's", async () => {
  const timer = 'MOV COMR,#63\nMOV CNTR,#09H\nMOV EIC,#50H\nMOV ILR1,#0D7H\nSETI';
  const board = boardOf(`${timer}\n${LOOP}\nonPWM: CLRB CNTR:2\nRETI`);
  const found = await findWorstLatency(board, { ...options, edge: 'fall', window: us(80) });
  expect(found.interrupt).toBe('INT1');
  expect(found.cycles.max).toBe(30);
});

test.each([
  [SETUP, { edge: 'fall' }, 'The fall of P42 at 100 µs raises no interrupt request in mcu within 1 s'],
  [`${SETUP}\nCLRI`, { within: ms(1) }, /handler does not run within 1 ms[^]*masked section/],
  [`${SETUP}\nCLRI\npoll: CLRB EIC:7\nJMP poll`, { within: ms(1) }, 'withdrawn'],
  [
    `${SETUP}\nMOV ILR1,#0FFH`,
    { within: ms(1) },
    /cycles: its level of 3 switches it off, while the CPU runs/,
  ],
  [SETUP, { from: 1 }, 'The chip is in reset at that time'],
  [SETUP, { pin: 'P99' }, 'There is no pin P99 on mcu'],
  [SETUP, { edge: 'up' }, "'rise' or 'fall', not 'up'"],
  [SETUP, { with: [{ pin: 'p42', edge: 'fall' }] }, 'mcu.P42 is named twice'],
  [SETUP, { with: ['P46:rise'] }, 'with must be a list, each item an object with pin, edge'],
  [SETUP, { pin: undefined, edge: undefined, interrupt: 'TIMER' }, 'mcu has no interrupt TIMER; it has INT0'],
  [SETUP, { pin: undefined, edge: undefined, interrupt: 'UART', within: ms(20) }, 'UART is not enabled'],
  [SETUP, { window: 0 }, 'window must be a time above 0'],
])('a search that cannot work says why: %#', async (setup, changes, message) => {
  await expect(findWorstLatency(boardOf(`${setup}\n${LOOP}`), { ...options, ...changes })).rejects.toThrow(
    message,
  );
});

test('with two chips a pin needs its path', async () => {
  const firmware = program(`${SETUP}\n${LOOP}`);
  const board = (sim) => ['a', 'b'].map((name) => new MB89950(sim, name, { firmware, powerOnReset: false }));
  await expect(findWorstLatency(board, options)).rejects.toThrow('say a.P42 or b.P42');
  expect((await findWorstLatency(board, { ...options, pin: 'b.P42' })).cycles.max).toBe(30);
});

const causes = ({ waits }) => waits.map(({ cause, cycles }) => [cause, cycles]);
const kinds = ({ notCovered }) => notCovered.map(({ kind }) => kind);
const CYCLE = 800;
/** With its entry, it takes 9 + 4 + 19 + 6 cycles. */
const OTHER_HANDLER = 'onINT0: CLRB EIC:3\nMULU A\nRETI';
const OTHER = 38;

test('a long window needs few boards, even with a key on the pin, and tells its progress', async () => {
  const chip = boardOf(`${SETUP}\n${LOOP}`);
  let boards = 0;
  const board = (sim) => {
    const { a, b } = new Button(sim, 'key').pins;
    sim.connect(chip(sim).pins.P42, a, pullUp(10_000));
    sim.connect(b, sim.ground);
    boards++;
  };
  const calls = [];
  const found = await findWorstLatency(board, {
    ...options,
    window: ms(100),
    onProgress: (...call) => calls.push(call),
  });
  expect([found.cycles.count, found.cycles.max, found.exhaustive]).toEqual([250_000, 30, true]);
  expect(boards).toBeLessThan(15);
  expect(calls.length).toBeGreaterThan(5);
  expect(calls).toEqual(calls.toSorted(([a], [b]) => a - b));
  expect(calls.at(-1)).toEqual([250_000, 250_000]);
});

test('a wait behind the enable bit counts from the edge, and can break a budget', async () => {
  const guarded = 'loop: CLRB EIC:4\nMULU A\nlast: SETB EIC:4\nNOP\nJMP loop\nonINT1: CLRB EIC:7\nRETI';
  const found = await findWorstLatency(boardOf(`${SETUP}\n${guarded}`), { ...options, window: 31 * CYCLE });
  // From the request: JMP and the entry. From the edge: CLRB, MULU, SETB and the entry.
  expect([found.cycles.max, found.fromEdge.cycles.max]).toEqual([3 + 9, 4 + 19 + 4 + 9]);
  expect(found).toStayWithin(us(10));
  expect(() => expect(found.fromEdge).toStayWithin(us(10))).toThrow(
    /26 cycles: the enable bit is clear from .*loop: CLRB EIC:4\) to .*last: SETB EIC:4/,
  );
});

test('another pin is tried at every time, and the stimuli bring the worst case back', async () => {
  const board = boardOf(`MOV EIC,#33H\nMOV ILR1,#0F5H\nSETI\n${LOOP}\n${OTHER_HANDLER}`);
  const alone = await findWorstLatency(board, options);
  expect(alone.notCovered).toMatchObject([{ kind: 'silent-interrupt', interrupt: 'INT0' }]);

  const found = await findWorstLatency(board, { ...options, with: [{ pin: 'P46', edge: 'rise' }] });
  expect(causes(found.worst)).toEqual([
    ['instruction', 21],
    ['handler', OTHER],
    ['entry', 9],
  ]);
  expect([found.exhaustive, kinds(found)]).toEqual([true, ['other-edges']]);

  const sim = new Simulation();
  const mcu = board(sim);
  applyStimuli(sim, found.worst.stimuli);
  await sim.until(mcu.reaches('onINT1'), { within: ms(1) });
  expect(sim.now() - found.worst.edgeNs).toBe((21 + OTHER + 9) * CYCLE - 1);
});

test('two other pins that are only polled make the longest path between them', async () => {
  const polled =
    'loop: CLRI\nBBC PDR4:0,out\nBBC PDR4:1,out\nMULU A\nout: SETI\nJMP loop\nonINT1: CLRB EIC:7\nRETI';
  const others = ['P40', 'P41'].map((pin) => ({ pin, edge: 'rise' }));
  const search = { ...options, window: 10 * CYCLE, with: others, replays: 200 };
  const found = await findWorstLatency(boardOf(`${SETUP}\n${polled}`), search);
  expect(found.cycles.max).toBe(1 + 5 + 5 + 19 + 1 + 9);
  expect([found.exhaustive, kinds(found)[0]]).toEqual([false, 'untried']);
});

test('an edge in stop mode waits for the oscillator, and for a request that came meanwhile', async () => {
  const stopping =
    'MOV EIC,#33H\nMOV ILR1,#0F9H\nSETI\nloop: MOV STBC,#90H\nJMP loop\nonINT1: CLRB EIC:7\nRETI';
  const chip = boardOf(`${stopping}\n${OTHER_HANDLER}`, { stabilisation: 'short' });
  const board = (sim) => {
    const { P46 } = chip(sim).pins;
    sim.drive(P46, 0);
    sim.timer(() => sim.drive(P46, 1)).at(ms(6));
  };
  const early = await findWorstLatency(board, { ...options, window: ms(2) });
  expect([early.cycles.count, early.cycles.max, early.exhaustive]).toEqual([5000, 4096 + 1 + 9, true]);
  const late = await findWorstLatency(board, { ...options, window: ms(5), replays: 20 });
  expect([late.cycles.max, late.exhaustive]).toEqual([4096 + 1 + OTHER + 9, false]);
});

test('a rare long handler is found among more doubts than may be replayed', async () => {
  const timer = 'MOV R0,#0\nMOV COMR,#99\nMOV CNTR,#09H\nMOV EIC,#30H\nMOV ILR1,#0DBH\nSETI\nloop: JMP loop';
  const tick = 'onPWM: CLRB CNTR:2\nINC R0\nCMP R0,#77\nBNE out\nMULU A\nout: RETI\nonINT1: CLRB EIC:7\nRETI';
  const found = await findWorstLatency(boardOf(`${timer}\n${tick}`), {
    ...options,
    window: ms(10),
    replays: 12,
  });
  expect(found.exhaustive).toBe(false);
  expect(found.worst.waits).toContainEqual(
    expect.objectContaining({ interrupt: 'PWM', cycles: 9 + 4 + 4 + 4 + 3 + 19 + 6 }),
  );
});

test.each([
  [
    'a listener',
    'something else waits for a rise of mcu.P42',
    (sim, { P42 }) => sim.on(P42.rise$, () => undefined),
  ],
  [
    'a sampler',
    'something besides the CPU reads mcu.P42',
    (sim, { P42 }) => sim.timer(() => void P42.level).at(us(102)),
  ],
  ['a wire', 'mcu.P42 is wired to mcu.P43', (sim, { P42, P43 }) => sim.connect(P42, P43)],
  [
    'a load',
    'the board drives or loads mcu.P42 too',
    (sim, { P42 }) => sim.timer(() => sim.connect(P42, pullUp(1e4))).at(us(102)),
  ],
])('with %s on the pin, every trial is replayed', async (_, reason, add) => {
  const chip = boardOf(`${SETUP}\n${LOOP}`);
  const found = await findWorstLatency((sim) => add(sim, chip(sim).pins), { ...options, window: us(4) });
  expect(found).toMatchObject({ replayReason: reason, replays: 10 + 1, exhaustive: true });
});

test('a board that remembers its runs is refused', async () => {
  const boards = [`${SETUP}\n${LOOP}`, `${SETUP}\nMULU A\n${LOOP}`, `${SETUP}\nNOP\n${LOOP}`].map((code) =>
    boardOf(code),
  );
  let built = 0;
  const search = findWorstLatency((sim) => boards[built++ % 3](sim), { ...options, window: 1 });
  await expect(search).rejects.toThrow('Two runs of the board with the same stimuli differ');
});

test('an outside clock gives the same range as a crystal', async () => {
  const chip = boardOf(`${SETUP}\n${LOOP}`, { clock: 'external' });
  const board = (sim) => {
    const { X0 } = chip(sim).pins;
    const toggle = sim.timer(() => [sim.drive(X0, (sim.now() / 100) % 2), toggle.after(100)]).after(100);
  };
  const { cycles, replayReason } = await findWorstLatency(board, options);
  expect([cycles.count, cycles.min, cycles.max, replayReason]).toEqual([1 + 60, 9, 30, undefined]);
});

const BUSY = `
  MOV 80H,#0\nMOV SSD,#0\nSETB RIE\nMOV EIC,#30H\nMOV ILR1,#0FBH\nMOV ILR2,#0FDH\nSETI
  loop: CLRI\nMULU A\nBBC 80H:0,out\nrare: DIVU A\nNOP\nout: SETI\nBBC 80H:1,loop
  never: CLRI\nlast: SETI\nJMP loop
  onINT1: CLRB EIC:7\nNOP\nRETI
  onUART: MOV A,SSD\nMOV A,SIDR\nRETI`;

test("the UART's request is tried at every time, though no byte comes", async () => {
  const { from } = options;
  const found = await findWorstLatency(boardOf(BUSY), { interrupt: 'UART', from, window: 31 * CYCLE });
  expect(causes(found.worst)).toEqual([
    ['instruction', 1],
    ['masked', 19 + 5 + 1],
    ['entry', 9],
  ]);
  expect(found.worst.stimuli).toEqual([{ interrupt: 'UART', timeNs: found.worst.timeNs }]);
});

test('a survey has each enabled interrupt, the masked sections, and the masked code that never ran', async () => {
  const board = boardOf(BUSY);
  const at = (label) => program(BUSY).symbols.get(label);
  const survey = await surveyInterrupts(board, { from: options.from, window: us(60) });
  expect(
    survey.interrupts.map(({ interrupt, level, found, handler }) => [
      interrupt,
      level,
      found.cycles.max,
      handler.cycles,
    ]),
  ).toEqual([
    ['INT1', 2, 35, 4 + 1 + 6],
    ['UART', 1, 35, 3 + 3 + 6],
  ]);
  expect(survey.maskedSections).toMatchObject([
    { cause: 'masked', interrupts: ['INT1', 'UART'], cycles: 25, firstPc: at('loop'), lastPc: at('out') },
  ]);
  expect(survey.notCovered).toMatchObject([
    { kind: 'silent-interrupt', interrupt: 'INT1' },
    { kind: 'silent-interrupt', interrupt: 'UART' },
    { kind: 'masked-code', firstPc: at('rare'), lastPc: at('rare') + 1 },
    { kind: 'masked-code', firstPc: at('last'), lastPc: at('last') },
  ]);
});

test('a survey of a window in reset is refused', async () => {
  const survey = surveyInterrupts(boardOf(BUSY, { powerOnReset: true }), { from: ms(1) });
  await expect(survey).rejects.toThrow('mcu is in reset or has no power from 1 ms to 3 ms');
});

/** A tick every 100 cycles, more urgent than INT1. With its entry, its handler takes as long as the other. */
const ticking = (loop) => `
  MOV PDR4,#0\nMOV DDR4,#01H\nMOV COMR,#99\nMOV CNTR,#09H\nMOV EIC,#30H\nMOV ILR1,#0DBH\nSETI
  loop: ${loop}\nJMP loop
  onPWM: CLRB CNTR:2\nMULU A\nRETI
  onINT1: CLRB EIC:7\nRETI`;

test.each([
  ['open', 'MOV STBC,#50H', 0],
  ['masked', 'CLRI\nMOV STBC,#50H\nSETB PDR4:0\nSETI', 4 + 1],
])('a sleep that is %s between ticks needs no replay for each', async (_, loop, masked) => {
  const found = await findWorstLatency(boardOf(ticking(loop)), { ...options, window: 50 * 100 * CYCLE });
  expect([found.cycles.max, found.exhaustive]).toEqual([1 + masked + 9 + OTHER, true]);
  expect(found.replays).toBeLessThan(12);
  // The tick gets in first if it comes during the masked code or the entry, or with the wake-up.
  const trials = found.time.histogram.filter(({ value }) => value >= (masked + 9 + OTHER) * CYCLE);
  expect(trials.reduce((sum, { count }) => sum + count, 0)).toBe(50 * 2 * (masked + 9 + 1));
});

test("a timer's request behind its own handler is told apart from one at another time", async () => {
  const found = await findWorstLatency(boardOf(ticking('NOP')), {
    interrupt: 'PWM',
    from: options.from,
    window: 400 * CYCLE,
  });
  // The flag is clear from the last cycle of CLRB on.
  expect(found.cycles.max).toBe(1 + 19 + 6 + 9);
  expect(causes(found.worstOutsideHandler)).toEqual([
    ['instruction', 3],
    ['entry', 9],
  ]);
});

test('a request that only wakes the chip is found out from a few boards', async () => {
  const chip = boardOf('MOV ILR1,#0F7H\nloop: MOV EIC,#30H\nMOV STBC,#90H\nJMP loop', {
    stabilisation: 'short',
  });
  let boards = 0;
  const search = findWorstLatency((sim) => [chip(sim), boards++], { interrupt: 'INT1', from: options.from });
  await expect(search).rejects.toThrow('the firmware clears the flag first');
  expect(boards).toBeLessThan(10);
});

test('a write on the way out of stop mode counts only if its pin can lead back to the chip', async () => {
  const waking = 'loop: CLRI\nMOV STBC,#90H\nSETB PDR4:0\nSETI\nJMP loop\nonINT1: CLRB EIC:7\nRETI';
  const chip = boardOf(`MOV PDR4,#0\nMOV DDR4,#01H\n${SETUP}\n${waking}`, { stabilisation: 'short' });
  const searchWith = (wire) =>
    findWorstLatency((sim) => wire(sim, chip(sim).pins), { ...options, window: 10 * CYCLE });
  const apart = await searchWith((sim, { P40, P46 }) =>
    [P40, P46].map((pin) => sim.connect(pin, pullUp(1e4))),
  );
  const joined = await searchWith((sim, { P40, P46 }) => sim.connect(P40, P46, pullUp(1e4)));
  expect([apart.cycles.max, joined.cycles.max]).toEqual([4096 + 1 + 5 + 9, 4096 + 1 + 5 + 9]);
  expect([apart.replays, joined.replays]).toEqual([2 + 1, 20 + 1]);
});

test('firmware that polls a slow edge needs replays only around its reads', async () => {
  const polled = 'loop: CLRI\nBBC PDR4:2,out\nMULU A\nout: SETI\nJMP loop\nonINT1: CLRB EIC:7\nRETI';
  const chip = boardOf(`${SETUP}\n${polled}`);
  const board = (sim) => {
    const { a, b } = new Capacitor(sim, 'filter', { farads: 1e-6 }).pins;
    sim.connect(chip(sim).pins.P42, a);
    sim.connect(sim.ground, b);
  };
  const found = await findWorstLatency(board, { ...options, window: 40 * CYCLE });
  expect(found).toMatchObject({ exhaustive: true, replayReason: undefined });
  expect(found.cycles.max).toBe(1 + 5 + 19 + 1 + 9);
  expect(found.replays).toBeLessThan(40);
});
