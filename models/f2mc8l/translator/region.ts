import type { Registers } from '../cpu/registers';
import type { Decoded } from './decode';
import type { Translation } from './templates';

/** What translated code works on. */
export interface Machine {
  registers: Registers;
  tick: number;
  instructions: number;
  output(address: number, keep: number, set: number, cycles: number): boolean;
}

/** Runs whole instructions from its `entry`th on, for `budget` cycles at most. Tells whether more may follow. */
export type Region = (machine: Machine, cells: Int16Array, entry: number, budget: number) => boolean;

export type Translated = Decoded & Translation;

/** Well below the size at which V8 no longer optimises a function. */
const MOST_INSTRUCTIONS = 120;

const WRITE_BACK = `r.pc = pc; r.a = a; r.t = t; r.ix = ix; r.ep = ep; r.sp = sp; r.ps = ps;
  machine.tick = lastTick - left; machine.instructions += count; count = 0;`;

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
    ({ instruction: { cycles }, address, next, target, ...translation }, entry) => {
      const { effect, jumpIf, output } = translation;
      const write =
        output === undefined ? '' : `${WRITE_BACK} if (!machine.output(${output}, ${cycles})) return false;`;
      const jump = jumpIf === undefined ? '' : `if (${jumpIf}) { ${goTo(target)} }`;
      const onwards = instructions[entry + 1]?.address === next ? '' : goTo(next);
      return `case ${entry}: pc = ${address}; if (left < ${cycles}) break run;
      ${effect} ${write} left = left - ${cycles} | 0; count = count + 1 | 0; ${jump} ${onwards}`;
    },
  );

  // Only numbers from ROM reach this text. Each `| 0` spares V8 a check for overflow.
  const body = `
    const r = machine.registers;
    let pc = r.pc | 0, a = r.a | 0, t = r.t | 0, ix = r.ix | 0, ep = r.ep | 0, sp = r.sp | 0, ps = r.ps | 0;
    let left = budget | 0, count = 0, p = 0, x = 0, y = 0, z = 0;
    const lastTick = machine.tick + left;
    entry |= 0;
    run: for (;;) switch (entry) { ${cases.join('\n')} }
    ${WRITE_BACK}
    return left !== budget;`;
  return new Function('machine', 'cells', 'entry', 'budget', body) as Region;
}
