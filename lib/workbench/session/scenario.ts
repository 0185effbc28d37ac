import type { Target } from '../../chip/target';
import type { Scope } from '../../kernel/scope';
import { Signal } from '../../kernel/signal';
import type { Duration } from '../../kernel/time';
import { hex } from '../../firmware/hex';
import type { Pin } from '../../net/pin';
import type { Call } from '../../part/view';
import { isIdentifier, literal, member } from '../source-text';
import type { BoardSource } from './board-source';
import { ChipStimulus, isChipCall } from './chip-stimulus';
import { memberOf } from './controls';
import { pinRowsOf, shownLevelOf } from './ports';
import type { Run } from './run';

const LONGEST_EXPECTED_TEXT = 200;

const lengthOf = (duration: Duration) => `ms(${duration / 1e6})`;

/** A control's argument as people write it: `{ volts: 3.3 }`, `[1, 2]`. */
function sourceOf(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(sourceOf).join(', ')}]`;
  if (typeof value !== 'object' || value === null) return literal(value);
  const fields = Object.entries(value).map(
    ([key, each]) => `${isIdentifier(key) ? key : literal(key)}: ${sourceOf(each)}`,
  );
  return `{ ${fields.join(', ')} }`;
}

/** The way through plain objects and arrays to a part or a pin, such as `.keys[0]`. */
function routeTo(part: Scope | Pin, from: unknown, depth = 3): string | undefined {
  if (from === part) return '';
  const isPlain = Array.isArray(from) || (from instanceof Object && from.constructor === Object);
  for (const [key, value] of isPlain && depth > 0 ? Object.entries(from) : []) {
    const rest = routeTo(part, value, depth - 1);
    if (rest !== undefined) return `${Array.isArray(from) ? `[${key}]` : member(key)}${rest}`;
  }
  return undefined;
}

/** Names parts and pins in a scenario, and keeps track of the declarations that those names need. */
class Names {
  readonly used = new Set<'parts' | 'part' | 'pin'>();

  constructor(private readonly run: Run) {}

  part(part: Scope): string {
    const route = routeTo(part, this.run.parts);
    this.used.add(route === undefined ? 'part' : 'parts');
    return route === undefined ? `part(${literal(part.path)})` : `parts${route}`;
  }

  pin(pin: Pin): string {
    const route = routeTo(pin, Reflect.get(pin.owner, 'pins'));
    if (route !== undefined) return `${this.part(pin.owner)}.pins${route}`;
    this.used.add('pin');
    return `pin(${literal(pin.path)})`;
  }
}

const HELPERS = {
  part: 'const part = (path: string): any => sim.descendants().find((scope) => scope.path === path);',
  pin: 'const pin = (path: string) => sim.descendants().flatMap(pinsOf).find((each) => each.path === path)!;',
};

/** The statements that repeat one input. */
function statementsOf(part: Scope, call: Call, names: Names): string[] {
  if (isChipCall(call)) {
    return ChipStimulus.of(part)
      .drivesOf(call)
      .map(({ pin, output }) =>
        pin.owner === part.root
          ? `sim.vcc.write(${sourceOf(output)});`
          : `sim.drive(${names.pin(pin)}, ${sourceOf(output)});`,
      );
  }
  const [name, ...args] = call;
  const { keys, isMethod } = memberOf(part, name);
  const values = args.map(sourceOf).join(', ');
  return [`${names.part(part)}${keys.map(member).join('')}${isMethod ? `(${values})` : ` = ${values}`};`];
}

/** Whoever drives a chip's pins is looking at what its other pins do. */
function levelsOf(target: Target, names: Names): string[] {
  const pins = ChipStimulus.of(target.chip).hasDrivenPins ? pinRowsOf(target).flat() : [];
  return pins
    .filter((pin) => shownLevelOf(pin) !== 'z')
    .map((pin) => `expect(${names.pin(pin)}.level).toBe(${literal(pin.level)});`);
}

/** What a part shows to a scenario: its public signals with plain values, and its text. */
function expectationsOf(part: Scope, name: string): string[] {
  const lines = Object.entries(part).flatMap(([key, signal]: [string, unknown]) =>
    signal instanceof Signal && ['boolean', 'number', 'string'].includes(typeof signal.value)
      ? [`expect(${name}${member(key)}.value).toBe(${literal(signal.value)});`]
      : [],
  );
  const text: unknown = Reflect.get(part, 'text');
  if (typeof text !== 'string') return lines;
  const tail = text.length > LONGEST_EXPECTED_TEXT ? `.slice(-${LONGEST_EXPECTED_TEXT})` : '';
  return [...lines, `expect(${name}.text${tail}).toBe(${literal(text.slice(-LONGEST_EXPECTED_TEXT))});`];
}

/** A vitest file that repeats the user's inputs up to now, and expects what the board shows now. */
export function scenarioOf({ name, seed, definition }: BoardSource, run: Run): string {
  const { probes, sim } = run;
  const names = new Names(run);

  let time = run.start;
  const steps = run.pastInputs.flatMap((input) => {
    const wait = `await sim.run(${lengthOf(input.time - time)});`;
    time = input.time;
    return [wait, ...statementsOf(probes.part(input.part), input.call, names)];
  });
  const lastRun = `sim.run(${lengthOf(run.now - time)})`;
  const shown = new Set([
    ...probes.parts.map(({ path }) => probes.part(path)),
    ...probes.targets.map(({ chip }) => chip),
  ]);
  const outcome = () => [
    `await ${lastRun};`,
    '',
    ...[...shown].flatMap((part) =>
      expectationsOf(part, '').length > 0 ? expectationsOf(part, names.part(part)) : [],
    ),
    ...probes.targets.flatMap((target) => levelsOf(target, names)),
    ...probes.targets.map(
      ({ chip, pc }) => `expect(${names.part(chip)}.cpu.registers.pc).toBe(0x${hex(pc).toLowerCase()});`,
    ),
    `expect(sim.diagnostics.map(({ code }) => code)).toEqual([${sim.diagnostics.map(({ code }) => literal(code)).join(', ')}]);`,
  ];
  const failure = sim.kernel.failure?.message;
  const ending = failure ? [`await expect(${lastRun}).rejects.toThrow(${literal(failure)});`] : outcome();

  const body = [
    `const sim = new Simulation(${seed === undefined ? '' : `{ seed: ${seed} }`});`,
    `${names.used.has('parts') ? 'const parts = ' : ''}await board(sim);`,
    ...(['part', 'pin'] as const).filter((name) => names.used.has(name)).map((name) => HELPERS[name]),
    '',
    ...steps,
    ...ending,
  ];
  return [
    "import { expect, test } from 'vitest';",
    `import { ms, ${names.used.has('pin') ? 'pinsOf, ' : ''}Simulation } from 'pinwave';`,
    ...definition,
    '',
    `test(${literal(`${name} does what it did in the workbench`)}, async () => {`,
    ...body.map((line) => line && `  ${line}`),
    '}, 600_000);',
    '',
  ].join('\n');
}
