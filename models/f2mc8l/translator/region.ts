import type { Registers } from '../cpu/registers';
import type { Decoded } from './decode';
import type { Translation } from './templates';

/** What translated code works on. */
export interface Machine {
  registers: Registers;
  tick: number;
  instructions: number;
}

/** Runs whole instructions from its `entry`th on, for `budget` cycles at most. */
export type Region = (machine: Machine, cells: Int16Array, entry: number, budget: number) => void;

export type Translated = Decoded & Translation;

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

/** One function with a case for each instruction, and the registers in local variables. */
export function compile(instructions: readonly Translated[]): Region {
  const entries = new Map(instructions.map(({ address }, entry) => [address, entry]));
  const goTo = (address: number | undefined) =>
    address !== undefined && entries.has(address)
      ? `entry = ${entries.get(address)}; continue;`
      : `pc = ${address ?? 'z'}; break run;`;

  const cases = instructions.map(
    ({ instruction: { cycles }, address, next, target, effect, jumpIf }, entry) => {
      const jump = jumpIf === undefined ? '' : `if (${jumpIf}) { ${goTo(target)} }`;
      const onwards = instructions[entry + 1]?.address === next ? '' : goTo(next);
      return `case ${entry}: pc = ${address}; if (left < ${cycles}) break run;
      ${effect} left -= ${cycles}; count++; ${jump} ${onwards}`;
    },
  );

  // Only numbers from ROM reach this text.
  const body = `
    const r = machine.registers;
    let pc = r.pc, a = r.a, t = r.t, ix = r.ix, ep = r.ep, sp = r.sp, ps = r.ps;
    let left = budget, count = 0, p = 0, x = 0, y = 0, z = 0;
    run: for (;;) switch (entry) { ${cases.join('\n')} }
    r.pc = pc; r.a = a; r.t = t; r.ix = ix; r.ep = ep; r.sp = sp; r.ps = ps;
    machine.tick += budget - left;
    machine.instructions += count;`;
  return new Function('machine', 'cells', 'entry', 'budget', body) as Region;
}
