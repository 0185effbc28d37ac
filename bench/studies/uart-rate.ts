import { Simulation, watchLatency } from 'pinwave';
import { UartTerminal } from 'pinwave/parts';
import { boardWith, CYCLE, READY } from './board';

export interface UartTrial {
  readonly baud: number;
  /** From one start bit to the next. */
  readonly frameCycles: number;
  /** Without its entry. */
  readonly handlerCycles: number;
  readonly lost: number;
  /** The buffer holds every byte that was sent. */
  readonly intact: boolean;
}

const MESSAGE = Array.from({ length: 64 }, (_, index) => (index * 37 + 1) & 0xff);
const BUFFER = 0x80;
const FRAME_BITS = 10;
/** By PDS. With the divider of 8, a bit takes 4 × prescaler × 2^RC cycles. */
const PRESCALERS = [4, 6, 13];
const SETTINGS = PRESCALERS.flatMap((prescaler, pds) =>
  [0, 1, 2].map((rc) => ({ pds, rc, bitCycles: (4 * prescaler) << rc })),
).sort((a, b) => b.bitCycles - a.bitCycles);

/** The handler stores the byte, and then works on it for `rounds` rounds of 7 cycles. */
async function receive(
  { pds, rc, bitCycles }: (typeof SETTINGS)[number],
  rounds: number,
): Promise<UartTrial> {
  const sim = new Simulation();
  const mcu = boardWith(`
            MOV  SMC2,#${0x20 | pds}
            MOV  SRC,#${0x18 | rc}
            MOV  SMC1,#58H
            MOV  SSD,#08H
            MOV  ILR2,#0FDH
            MOVW EP,#${BUFFER}
            SETI
    loop:   JMP  loop
    onUart: MOV  A,SSD
            MOV  A,SIDR
            MOV  @EP,A
            INCW EP
            MOV  R0,#${rounds}
    work:   DEC  R0
            BNE  work
            RETI`)(sim);
  const baud = 1e9 / (bitCycles * CYCLE);
  const terminal = new UartTerminal(sim, 'terminal', { baud });
  sim.connect(terminal.pins.tx, mcu.pins.P43);
  const latency = watchLatency(mcu, 'UART');
  const frameCycles = FRAME_BITS * bitCycles;

  await sim.run(READY);
  terminal.send(MESSAGE);
  await sim.run((MESSAGE.length + 30) * frameCycles * CYCLE);
  const intact = mcu.dump(BUFFER, MESSAGE.length).every((byte, index) => byte === MESSAGE[index]);
  return { baud, frameCycles, handlerCycles: latency.handler.cycles.max, lost: latency.lost, intact };
}

/** Sends 64 bytes back to back at nine of the UART's rates. */
export async function uartRates(rounds: number): Promise<UartTrial[]> {
  const trials: UartTrial[] = [];
  for (const setting of SETTINGS) trials.push(await receive(setting, rounds));
  return trials;
}
