import type { Decoded } from '../decode';

/**
 * The innermost loops among instructions that are sorted by address: each runs from the target of a jump backwards to
 * the last jump there. No two overlap. One that calls a routine is left out, since no round would stay within it.
 */
export function innermostLoops<T extends Decoded>(instructions: readonly T[]): T[][] {
  const loops: T[][] = [];
  for (const { address, target } of instructions) {
    if (target === undefined || target > address) continue;
    const loop = instructions.filter((member) => member.address >= target && member.address <= address);
    if (loop[0].address !== target || loop.some(({ instruction }) => instruction.mnemonic === 'CALL'))
      continue;
    const previous = loops.at(-1) ?? [];
    if (previous[0] === loop[0]) loops[loops.length - 1] = loop;
    else if (!previous.includes(loop[0]) && !loop.includes(previous[0])) loops.push(loop);
  }
  return loops;
}
