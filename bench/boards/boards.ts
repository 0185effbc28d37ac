// Ordinary boards, written against the released API so that both builds can run them.
import { MHz, pullUp, watchProfile, type Pin, type Simulation } from 'pinwave';
import { assemble, MB89950, type MB89950Options, type PinName } from 'pinwave/mb89950';
import { Capacitor, ClockSource, KeyMatrix, LcdGlass, Led, Resistor } from 'pinwave/parts';
import { SevenSegmentLed, sevenSegmentPanel } from 'pinwave/parts';
import { verify } from '../speed/sample';

/** Builds a board, and gives the check of its results, which holds at any time after the first 100 ms. */
export type Board = (sim: Simulation) => () => void;

const CYCLE = 800;
/** The timebase's shortest interval, 2^15 oscillations. */
const TICK = 2 ** 13 * CYCLE;

function chip(sim: Simulation, body: string, options: Partial<MB89950Options> = {}, name = 'mcu'): MB89950 {
  const firmware = assemble(`start: MOVW SP,#0180H\n${body}\n END start`);
  return new MB89950(sim, name, { firmware, powerOnReset: false, ...options });
}

const port = (mcu: MB89950, number: number, count: number) =>
  Array.from({ length: count }, (_, bit) => mcu.pins[`P${number}${bit}` as PinName]);

function resistor(sim: Simulation, name: string, ohms: number, ends: [Pin, Pin]): void {
  const { a, b } = new Resistor(sim, name, { ohms }).pins;
  sim.connectBus([a, b], ends);
}

const wordAt = (mcu: MB89950, address: number) =>
  mcu.dump(address, 2).reduce((word, byte) => word * 256 + byte, 0);

/** A 16-bit count of the firmware against the time that has passed. */
function verifyCount(what: string, mcu: MB89950, address: number, period: number): void {
  const expected = Math.floor(mcu.now() / period);
  verify(what, ((wordAt(mcu, address) - expected) << 16) >> 16, 0, 1);
}

const MAIN_LOOP = `
        MOVW A,#0
        MOVW 80H,A
        MOVW 82H,A
        MOV  TBTC,#0
loop:   MOV  WDTC,#5
        MOV  A,PDR1
        CMP  A,82H
        BEQ  steady
        MOV  82H,A
steady: MOV  A,83H
        INCW A
        MOV  83H,A
        BBC  TBIF,loop
        CLRB TBIF
        MOVW A,80H
        INCW A
        MOVW 80H,A
        JMP  loop`;

/** Clears the watchdog, looks for a change of its switches, and counts the timebase's flags. */
function mainLoop(sim: Simulation, options: Partial<MB89950Options> = {}, name?: string) {
  const mcu = chip(sim, MAIN_LOOP, options, name);
  port(mcu, 1, 8).forEach((pin, bit) => sim.connect(pin, bit === 2 ? sim.ground : pullUp(22_000)));
  const check = () => {
    verifyCount('The ticks', mcu, 0x80, TICK / (1 + (options.ppm ?? 0) / 1e6));
    verify('The switches', mcu.dump(0x82, 1)[0], 0xfb);
  };
  return { mcu, check };
}

/** Four cycles high and seven low. */
const BIT_BANG = (pin: string) => ` MOV PDR4,#0\n MOV DDR4,#1\nloop: SETB ${pin}\n CLRB ${pin}\n JMP loop`;

export const BOARDS = {
  'main loop': (sim) => mainLoop(sim).check,

  'main loop, profiled'(sim) {
    const { mcu, check } = mainLoop(sim);
    const profile = watchProfile(mcu);
    return () => {
      check();
      verify('The cycles profiled', profile.routines[0].cycles, mcu.cpu.cycles, 20);
    };
  },

  'main loop, two chips'(sim) {
    const chips = [mainLoop(sim, {}, 'a'), mainLoop(sim, { ppm: 40 }, 'b')];
    return () => chips.forEach(({ check }) => check());
  },

  'main loop, external clock'(sim) {
    const { mcu, check } = mainLoop(sim, { clock: 'external' });
    sim.connect(mcu.pins.X0, new ClockSource(sim, 'x0', { frequency: MHz(5) }).pins.out);
    return check;
  },

  'key scan'(sim) {
    const scans = [0, 1, 2, 3].map((row) => ` MOV PDR0,#~${1 << row}\n MOV A,PDR1\n MOV 80H+${row},A`);
    const mcu = chip(sim, `loop:\n${scans.join('\n')}\n JMP loop`);
    const keys = new KeyMatrix(sim, 'keys', { keys: ['abcd', 'efgh', 'ijkl', 'mnop'] });
    sim.connectBus([...keys.pins.rows, ...keys.pins.columns], [...port(mcu, 0, 4), ...port(mcu, 1, 4)]);
    for (const pin of port(mcu, 1, 8)) sim.connect(pin, pullUp(22_000));
    keys.press('j');
    return () => verify('The columns read', mcu.dump(0x80, 4).join(), '255,255,253,255');
  },

  'LED digits'(sim) {
    const digits = [0x66, 0x6d, 0x7d, 0x07].map(
      (strokes, n) => ` MOV PDR4,#0\n MOV PDR0,#~${strokes}\n MOV PDR4,#${1 << n}\n CALL pause`,
    );
    const pause = 'pause: MOV R0,#180\nwait: DEC R0\n BNZ wait\n RET';
    const mcu = chip(sim, ` MOV PDR4,#0\n MOV DDR4,#0FH\nloop:\n${digits.join('\n')}\n JMP loop\n${pause}`);
    const display = new SevenSegmentLed(sim, 'display', { digits: 4, common: 'anode' });
    display.pins.segments.forEach((pin, n) => resistor(sim, `r${n}`, 390, [pin, port(mcu, 0, 8)[n]]));
    sim.connectBus(display.pins.commons, port(mcu, 4, 4));
    return () => verify('The display', display.text, '4567');
  },

  'PWM into RC'(sim) {
    const mcu = chip(sim, ' MOV COMR,#64\n MOV CNTR,#8AH\nidle: MOV STBC,#50H\n JMP idle');
    const { a, b } = new Capacitor(sim, 'c', { farads: 220e-9 }).pins;
    resistor(sim, 'r', 47_000, [mcu.pins.P41, a]);
    sim.connect(b, sim.ground);
    return () => verify('The filtered voltage', a.volts, (5 * 64) / 256, 0.02);
  },

  'bit-bang into an LED'(sim) {
    const mcu = chip(sim, BIT_BANG('P40'));
    const led = new Led(sim, 'led');
    resistor(sim, 'r', 330, [mcu.pins.P40, led.pins.anode]);
    sim.connect(led.pins.cathode, sim.ground);
    return () => {
      verify('The instructions', mcu.cpu.instructions, (3 * sim.now()) / (11 * CYCLE), 8);
      verify('Whether it glows', `${led.brightness.value > 0}`, 'true');
    };
  },

  'bit-bang with a resistor'(sim) {
    const mcu = chip(sim, BIT_BANG('P00'));
    resistor(sim, 'r', 10_000, [mcu.pins.P00, sim.vcc]);
    let rises = 0;
    sim.on(mcu.pins.P00.rise$, () => rises++);
    return () => verify('The rises', rises, sim.now() / (11 * CYCLE), 4);
  },

  'glass with a listener'(sim) {
    const count = 'loop: MOV A,80H\n INCW A\n MOV 80H,A\n MOV 68H,A\n MOV 69H,A';
    const pause = ' MOVW A,#2500\nwait: DECW A\n BNZ wait\n JMP loop';
    const mcu = chip(sim, ` MOV LCDR,#2FH\n MOV 80H,#0\n MOV 64H,#0FFH\n${count}\n${pause}`);
    const glass = new LcdGlass(sim, 'glass', sevenSegmentPanel({ digits: 8 }));
    sim.connectBus([...mcu.com, ...mcu.seg.slice(0, 16)], [...glass.com, ...glass.seg]);
    let text = '';
    sim.on(glass.text$, (shown) => (text = shown));
    return () => verify('The first digit', text.slice(0, 2), '8.');
  },
} satisfies Record<string, Board>;
