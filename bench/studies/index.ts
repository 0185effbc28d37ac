import { formatTime } from 'pinwave';
import {
  behindDivision,
  duringAnotherHandler,
  fromSleep,
  fromStop,
  withoutMultiplyOrDivide,
} from './latencies';
import { uartRates } from './uart-rate';

const LATENCIES = {
  'A loop with DIVU': behindDivision,
  'A loop without MULU and DIVU': withoutMultiplyOrDivide,
  'During a less urgent handler': () => duringAnotherHandler(1),
  'During a handler of the same level': () => duringAnotherHandler(2),
  'From sleep': fromSleep,
  'From stop': fromStop,
};

/** Of 7 cycles each, in the UART's handler. */
const ROUNDS_OF_WORK = [10, 40, 100];

export async function runStudies(): Promise<void> {
  console.log("Interrupt latency at 5 MHz, from the request to the handler's first instruction");
  for (const [name, study] of Object.entries(LATENCIES)) {
    const { cycles, max } = await study();
    const range = `${cycles.min} to ${cycles.max} cycles`;
    console.log(`  ${name.padEnd(36)}${range.padEnd(24)}at most ${formatTime(max)}`);
  }
  console.log('\nThe highest UART rate at which a handler receives 64 bytes back to back');
  for (const rounds of ROUNDS_OF_WORK) {
    const trials = await uartRates(rounds);
    const best = trials.findLast(({ intact }) => intact);
    const failed = trials.find(({ intact }) => !intact);
    const highest = best ? `${Math.round(best.baud)} baud` : 'none';
    const next = failed ? `${failed.lost} lost at ${Math.round(failed.baud)} baud` : 'the highest tried';
    console.log(
      `  ${`A handler of ${trials[0].handlerCycles} cycles`.padEnd(36)}${highest.padEnd(24)}${next}`,
    );
  }
  console.log();
}
