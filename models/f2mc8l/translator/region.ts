import type { CpuState } from '../cpu/state';
import type { StepTally } from '../cpu/step-tally';
import { regionSource } from './region-source';
import type { Translated } from './templates';

/** What translated code works on. */
export interface Machine {
  readonly state: Readonly<CpuState>;
  readonly limits: { readonly horizon: number; readonly reach: number };
  readonly io: { readonly reads: Int32Array; readonly writes: Int32Array };
  readonly tally: StepTally | undefined;
  input(address: number, mask: number, cycles: number, lastTick: number): number;
  output(address: number, keep: number, set: number, cycles: number, lastTick: number): boolean;
  acceptsRequestUnder(ps: number): boolean;
  returned(address: number): boolean;
}

/** Runs whole instructions from its `entry`th on, for `budget` cycles at most. Tells whether it has jumped out, so that another region may follow. */
export type Region = (machine: Machine, cells: Int16Array, entry: number, budget: number) => boolean;

/** Well below the size at which V8 no longer optimises a function. */
const MOST_INSTRUCTIONS = 120;

/** The translatable instructions that can follow the one at `start`, in the order of their addresses. */
export function explore(start: number, translate: (address: number) => Translated | undefined): Translated[] {
  const found: Translated[] = [];
  // A Set is iterated in the order of insertion, additions included: this is a breadth-first search.
  const addresses = new Set([start]);
  for (const address of addresses) {
    const translated = translate(address);
    if (translated === undefined) continue;
    if (found.push(translated) === MOST_INSTRUCTIONS) break;
    if (translated.target !== undefined) addresses.add(translated.target);
    if (translated.jumpIf !== 'true' || translated.instruction.mnemonic === 'CALL')
      addresses.add(translated.next);
  }
  return found.sort((a, b) => a.address - b.address);
}

/** With `counting`, the code tells the machine's tally what it runs. */
export function compile(instructions: readonly Translated[], counting: boolean): Region {
  // Only numbers from ROM reach this text.
  return new Function('machine', 'cells', 'entry', 'budget', regionSource(instructions, counting)) as Region;
}
