import { AVRIOPort, avrInstruction, AVRTimer, CPU, portBConfig, timer0Config } from 'avr8js';
import { execFileSync } from 'node:child_process';
import { CYCLES_PER_TOGGLE, EXPECTED_CRC, MAIN_LOOP, secondsFor, verify, type Sample } from '../sample';
import { avrImage, type AvrProgram } from './avr-programs';
import { binaryOf } from './native';

const INSTRUCTIONS = 20e6;

interface AvrRun {
  readonly seconds: number;
  readonly cycles: number;
  readonly edges: number;
  readonly result: number;
}

function checked(program: AvrProgram, { seconds, cycles, edges, result }: AvrRun): Sample {
  if (program === 'bit-bang') {
    verify('The number of edges', edges, (2 * INSTRUCTIONS) / 3, 2);
    return { work: edges, seconds };
  }
  if (program === 'main-loop') {
    verify('The inputs', result, MAIN_LOOP.inputs);
    verify('The number of toggles', edges, cycles / MAIN_LOOP.cyclesPerFlag, 2);
    // A round has 10 instructions, and a toggle adds 3 or 4.
    return { work: (INSTRUCTIONS - 3.5 * edges) / 10, seconds };
  }
  verify('The CRC', result, EXPECTED_CRC);
  verify('The number of toggles', edges, cycles / CYCLES_PER_TOGGLE, 2);
  return { work: INSTRUCTIONS, seconds };
}

export async function avr8js(program: AvrProgram): Promise<Sample> {
  const flash = new Uint8Array(0x8000);
  flash.set(avrImage(program));
  const cpu = new CPU(new Uint16Array(flash.buffer));
  let edges = 0;
  new AVRTimer(cpu, timer0Config);
  new AVRIOPort(cpu, portBConfig).addListener(() => edges++);
  const run = (instructions: number) => {
    for (let n = 0; n < instructions; n++) {
      avrInstruction(cpu);
      cpu.tick();
    }
  };

  for (let piece = 0; piece < 10; piece++) run(INSTRUCTIONS / 40);
  const start = cpu.cycles;
  edges = 0;
  const seconds = await secondsFor(() => run(INSTRUCTIONS));
  return checked(program, {
    seconds,
    edges,
    cycles: cpu.cycles - start,
    result: cpu.dataView.getUint16(0x100),
  });
}

export function simavr(program: AvrProgram): Sample {
  const output = execFileSync(binaryOf('simavr'), [String(INSTRUCTIONS)], { input: avrImage(program) });
  return checked(program, JSON.parse(output.toString()) as AvrRun);
}
