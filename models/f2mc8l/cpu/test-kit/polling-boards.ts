import { declareRegister, kHz, MHz, ms, Peripheral, pullUp, Simulation, us } from 'pinwave';
import type { Duration, Register, Scope } from 'pinwave';
import { assemble, MB89950, type PinName } from 'pinwave/mb89950';
import { ClockSource } from 'pinwave/parts';
import { dice, type Dice } from './dice';
import { lines } from './programs';
import { FOLD, type Code } from './statements';

const byteAt = (name: string, address: number) =>
  declareRegister({ name, address, about: name, fields: { DATA: { bit: 0, width: 8, about: name } } });

/** A user's block. All chips share the letter without any pin or signal, as it is and as a stored copy, and each read of the ticket counts. */
class Mailbox extends Peripheral {
  constructor(chip: Scope, shared: { letter: number; copies: Register[] }) {
    super(chip, 'mailbox');
    const outbox = this.register(byteAt('OUTBOX', 0x50));
    this.on(outbox.write$, (byte) => (shared.letter = byte));
    this.register(byteAt('INBOX', 0x51), { sample: () => shared.letter, afterRead: () => false });
    this.on(outbox.write$, (byte) => shared.copies.forEach((copy) => copy.set(byte)));
    let tickets = 0;
    this.register(byteAt('TICKET', 0x52), { sample: () => tickets & 0xff, afterRead: () => ++tickets > 0 });
    shared.copies.push(this.register(byteAt('COPY', 0x53)));
    // It shares the low byte of its address with PDR0.
    this.register(byteAt('FAR', 0x0f00));
  }
}

/** A main loop that mostly reads and writes what it did in the round before. In time it stops clearing the watchdog. */
function pollingProgram({ between, pick, chance, byte }: Dice) {
  let labels = 0;
  const skip = (branch: string, code: Code, past = `l${labels++}`) => `${branch}${past} | ${code} | ${past}:`;
  const steady = [
    () => `MOV A,${pick(['PDR0', 'TBTC', 'CNTR', 'SSD', '51H', '53H', '53H', '0F00H', '@EP'])} | CALL fold`,
    () => 'MOVW A,CNTR | CALL fold',
    () => skip(`${pick(['BBC', 'BBS'])} ${pick(['PDR4:3', 'PDR4:6', 'PDR0:1', 'PDR0:2'])},`, 'INC R1'),
    () => skip('BBC TBIF,', 'CLRB TBIF | INC R2 | MOV A,R2 | MOV PDR4,A'),
    () => pick(['SETB PDR0:4', 'CLRB PDR0:5', 'CLRB EIC:3']),
    () => `MOV A,rounds | MOV ${pick(['PDR0', '0F00H', '64H', '@EP'])},A`,
    () => `${skip('BBC rounds:0,', 'SETB PDR4:0')} | ${skip('BBS rounds:0,', 'CLRB PDR4:0')}`,
    () => `MOV A,rounds+1 | AND A,#63 | ${skip('BNZ ', 'MOV A,sum | MOV 50H,A')}`,
    () => skip('BBC rounds:2,', 'MOV A,PDR2 | MOV A,PDR2'),
    () => 'PUSHW A | CALL nested | POPW A',
  ];
  const restless = [
    () => `MOV A,${pick(['52H', 'PDR3', 'PCR2'])} | CALL fold`,
    () => `MOV 50H,#${byte()}`,
    () => 'SETB PDR0:3 | CLRB PDR0:3',
    () => 'MOV TBTC,#4',
    () => skip('BBC rounds:1,', 'SETB WDTC:0'),
    (top = `l${labels++}`) => skip('BBC TBIF,', `CLRB TBIF | ${top}: | BBC TBIF,${top}`),
  ];
  const body = Array.from({ length: between(2, 7) }, () => pick(chance(0.1) ? restless : steady)());
  const source = `
    ORG 0E000H
    reset: | MOVW SP,#178H | MOVW A,#30H | MOVW PS,A | MOVW A,#0 | MOVW sum,A | MOVW rounds,A | MOV R1,A | MOV R2,A
    MOVW EP,#PDR0 | MOV PDR4,#0 | MOV DDR4,#1 | MOV TBTC,#${pick([4, 5, 7])} | MOV ILR1,#0FDH | MOV EIC,#${pick([0, 3])} | SETI
    main: | CMP rounds,#${between(1, 40)} | ${skip('BNC ', 'MOV WDTC,#5')} | ${body.join(' | ')}
    MOVW A,rounds | INCW A | ${skip('BN ', 'MOVW rounds,A')} | JMP main
    nested: | CALL fold | RET
    fold: | ${FOLD} | RET
    handler: | CLRB EIC:3 | INC R1 | RETI
    ORG 0FFFAH | DW handler
    END reset`;
  return assemble(`sum EQU 84H\nrounds EQU 88H\n${lines(source)}`);
}

const PULLED_UP: PinName[] = ['P00', 'P01', 'P02', 'P03', 'P04', 'P05', 'P06', 'P07', 'P40'];

/** Chips that poll, on a board where little happens. In a ring, each reads two outputs of the one before. */
export function pollingBoard(seed: number, length: number) {
  const choices = dice(seed);
  const { between, pick } = choices;
  const sim = new Simulation({ seed });
  const shared = { letter: 0, copies: [] };
  const chips = Array.from({ length }, (_, n) => {
    const options = { clock: MHz(5), ppm: pick([0, 0, 30]), stabilisation: 'short' } as const;
    const mcu = new MB89950(sim, `mcu${n}`, { firmware: pollingProgram(choices), ...options });
    new Mailbox(mcu, shared);
    return mcu;
  });
  chips.forEach(({ name, pins }, n) => {
    const next = chips[(n + 1) % length].pins;
    for (const pin of PULLED_UP) sim.connect(pins[pin], pullUp(10_000));
    sim.connect(pins.P40, next.P46);
    sim.connect(pins.P02, next.P01);
    sim.connect(pins.P31, new ClockSource(sim, `${name}Wave`, { frequency: kHz(1) }).pins.out);
    const [gaps, longest] = [dice(between(0, 1e9)), pick([ms(2), ms(50), ms(2000)])];
    let edges = 0;
    const timer = sim.timer(() => {
      sim.drive(pins.P43, ++edges % 2 === 1 ? 1 : 0);
      timer.after(200 * gaps.between(1, longest / 200));
    });
    timer.after(0);
  });
  return { sim, chips };
}

/** Runs in pieces of random length, and calls `look` after each. */
export async function runInPieces(sim: Simulation, seed: number, duration: Duration, look = () => {}) {
  const { between, pick } = dice(seed);
  for (const end = sim.now() + duration; sim.now() < end; look()) {
    await sim.run(Math.min(between(0, pick([us(3), us(300), duration / 8])), end - sim.now()));
  }
}
