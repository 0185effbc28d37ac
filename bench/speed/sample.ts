/** One timed run. It is made only once the run's results have been checked. */
export interface Sample {
  /** Instructions, edges or activations, as the benchmark says. */
  readonly work: number;
  readonly seconds: number;
  readonly simulatedSeconds?: number;
  readonly heapBytes?: number;
}

export async function secondsFor(action: () => unknown): Promise<number> {
  const start = performance.now();
  await action();
  return (performance.now() - start) / 1000;
}

/** What all the threads of this process have used. */
export function processorSeconds(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1e6;
}

export function verify(what: string, actual: number | string, expected: number | string, slack = 0): void {
  if (actual === expected || Math.abs(Number(actual) - Number(expected)) <= slack) return;
  throw new Error(`${what} is ${actual}, but should be ${expected}`);
}

/** CRC-16/XMODEM of the bytes 64, 63 ... 1, which every CRC program works out. */
export const EXPECTED_CRC = 0xa5fd;
export const CYCLES_PER_TOGGLE = 1024;

/** What each main loop finds on its port, and how often its timer's flag rises. */
export const MAIN_LOOP = { inputs: 0xfb, cyclesPerFlag: 8192 };
