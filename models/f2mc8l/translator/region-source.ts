import { hex } from 'pinwave';
import { flagsAmong, packFlags, unpackFlags } from './flags';
import { innermostLoops } from './loops';
import { recallsRead, recallsWrite } from './register-access';
import type { Translated } from './templates';

/** Gives the statements that go on at an address, or at the one in `z` if it is not known. */
type GoTo = (address: number | undefined) => string;

const REGISTERS = ['a', 't', 'ix', 'ep', 'sp', 'ps'];

/** V8 does not optimise a function of over 60 KB of bytecode, and a character makes up to a byte of it. */
const LONGEST_SOURCE = 50_000;

const indent = (lines: readonly string[]) => lines.map((line) => `  ${line}`);

const commentOn = ({ address, instruction }: Translated) =>
  `// ${hex(address)}H ${instruction.mnemonic} ${instruction.operands}`;

/** Statements that tell the tally of an instruction which has just ended. None that writes SP jumps on a condition. */
function tallyOf({ instruction, address, next, target, effect, jumpIf }: Translated): string {
  const count = `runs[${address}]++;`;
  if (!/\bsp \+?= /.test(effect)) return count;
  const pc = jumpIf === undefined ? next : (target ?? 'z');
  return `${count} tally.record('instruction', ${address}, ${instruction.cycles}, lastTick - left, ${pc}, sp);`;
}

/** The statements that load the registers and flags in use into local variables, and those that store them again. */
function localsOf(instructions: readonly Translated[]): { load: string; store: string } {
  const names = new Set(instructions.flatMap(({ effect, jumpIf }) => `${effect} ${jumpIf}`.split(/\W+/)));
  const flags = flagsAmong(names);
  if (flags.length > 0) names.add('ps');
  const registers = ['pc', ...REGISTERS.filter((name) => names.has(name))];
  const loads = [...registers.map((name) => `${name} = r.${name} | 0`), ...unpackFlags(flags)];
  const stores = registers.map((name) => `r.${name} = ${name === 'ps' ? packFlags(flags) : name};`);
  return {
    load: `let ${loads.join(', ')};`,
    store: `${stores.join(' ')} state.tick = lastTick - left; state.instructions += count; count = 0;`,
  };
}

/**
 * The body of a `Region`: a switch with a case for each instruction, so that it can begin and end at any of them.
 * An innermost loop stands there a second time, as a loop of JavaScript that runs while a whole round fits into the
 * budget. Nothing jumps into the middle of that, so V8 can optimise the round as a whole.
 *
 * Each `| 0` spares V8 a check for overflow.
 */
export function regionSource(instructions: readonly Translated[], counting: boolean): string {
  const entries = new Map(instructions.map(({ address }, entry) => [address, entry]));
  const { load, store } = localsOf(instructions);

  const goToCase: GoTo = (address) =>
    address !== undefined && entries.has(address)
      ? `entry = ${entries.get(address)}; continue run;`
      : `pc = ${address ?? 'z'}; entry = -1; break run;`;

  /** `following` is the instruction whose statements come next. */
  function statementsOf(translated: Translated, following: Translated | undefined, goTo: GoTo): string[] {
    const { instruction, address, next, target, effect, jumpIf, input, output } = translated;
    const timing = `${instruction.cycles}, lastTick`;
    const jump =
      instruction.mnemonic === 'RETI'
        ? `pc = z; ${store} return machine.returned(${address});`
        : goTo(target);
    const statements = [
      input && `if (${recallsRead(input)}) input &= 0xff;`,
      input &&
        `else { ${store} if ((input = machine.input(${input.address}, ${input.mask}, ${timing})) < 0) return false; }`,
      effect,
      output && `if (!(${recallsWrite(output)}))`,
      output &&
        `  { ${store} if (!machine.output(${output.address}, ${output.keep}, ${output.set}, ${timing})) return false; }`,
      `left = left - ${instruction.cycles} | 0; count = count + 1 | 0;`,
      counting && tallyOf(translated),
      jumpIf === 'true' ? jump : jumpIf && `if (${jumpIf}) { ${jump} }`,
      jumpIf !== 'true' && following?.address !== next && goTo(next),
    ];
    return statements.filter((statement): statement is string => Boolean(statement));
  }

  /** A jump forwards within the round leaves a block that ends at its target. */
  function loopOf(loop: readonly Translated[]): string[] {
    const labels = new Set<number>();
    let body: string[] = [];
    loop.forEach((translated, place) => {
      const goTo: GoTo = (address) => {
        if (address === loop[0].address) return 'continue;';
        const ahead = loop.slice(place + 1).find((member) => member.address === address);
        if (ahead === undefined) return goToCase(address);
        labels.add(ahead.address);
        return `break to${hex(ahead.address)};`;
      };
      const { address } = translated;
      if (labels.has(address)) body = [`to${hex(address)}: {`, ...indent(body), '}'];
      body.push(
        `pc = ${address}; ${commentOn(translated)}`,
        ...statementsOf(translated, loop[place + 1], goTo),
      );
    });
    const longestRound = loop.reduce((cycles, { instruction }) => cycles + instruction.cycles, 0);
    return [`while (left >= ${longestRound}) {`, ...indent(body), '}'];
  }

  const cases = instructions.map((translated, entry) => [
    `pc = ${translated.address}; if (left < ${translated.instruction.cycles}) break run;`,
    ...statementsOf(translated, instructions[entry + 1], goToCase),
  ]);
  let length = cases.join().length;
  for (const loop of innermostLoops(instructions)) {
    const lines = loopOf(loop);
    if (length + lines.join().length > LONGEST_SOURCE) continue;
    length += lines.join().length;
    cases[instructions.indexOf(loop[0])].unshift(...lines);
  }

  return indent([
    "'use strict';",
    'const { state, io: { reads, writes } } = machine, r = state.registers;',
    ...(counting ? ['const { tally } = machine, { runs } = tally;'] : []),
    load,
    'let left = budget | 0, count = 0, input = 0, p = 0, x = 0, y = 0, z = 0;',
    'const lastTick = state.tick + left;',
    'entry |= 0;',
    'run: for (;;) switch (entry) {',
    ...cases.flatMap((lines, entry) => [
      `case ${entry}: ${commentOn(instructions[entry])}`,
      ...indent(lines),
    ]),
    '}',
    store,
    'return entry < 0;',
  ]).join('\n');
}
