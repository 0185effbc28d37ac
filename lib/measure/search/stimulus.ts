import { findPin } from '../../chip/find-pin';
import { sourceMember } from '../../chip/members';
import type { InterruptFlag, InterruptSource } from '../../chip/processor';
import { targetsOf, type Target } from '../../chip/target';
import { printable } from '../../firmware/text';
import { PinwaveError } from '../../kernel/errors';
import { option } from '../../kernel/option-rules';
import { checkValue } from '../../kernel/options';
import { formatTime, type Time } from '../../kernel/time';
import { namedNets } from '../../net/net-names';
import { pinsOf } from '../../net/netlist';
import type { Pin } from '../../net/pin';
import { Simulation } from '../../net/simulation';

/** A pin of a chip, such as `P42`, or `mcu.P42` where there are several chips, and the edge that it makes. */
export interface PinEdge {
  /** The pin's name, its path, or the name of its net. */
  readonly pin: string;
  /** The edge that it makes. */
  readonly edge: 'rise' | 'fall';
}

/**
 * Something that a search does to a board, as plain data. A pin is held at its idle level from time 0, and makes
 * its edge at `timeNs`, or none without it. An interrupt has its flag raised at `timeNs`.
 */
export type Stimulus = (PinEdge | { readonly interrupt: string }) & { readonly timeNs?: Time };

export const PURPOSE = 'A latency search';

export const PIN_NAME = option.rule("a pin's name, such as 'P42'", option.text.accepts);
export const EDGE = option.oneOf('rise', 'fall');
export const INTERRUPT_NAME = option.rule("an interrupt's name, such as 'UART'", option.text.accepts);

const SIMULATION = option.rule('a simulation', (value) => value instanceof Simulation);
const STIMULI = option.listOf({
  ...option.rule('{ pin, edge, timeNs } or { interrupt, timeNs }', (value) => {
    const { pin, edge, interrupt } = Object(value);
    return interrupt === undefined ? pin !== undefined && edge !== undefined : pin === undefined;
  }),
  fields: { pin: PIN_NAME, edge: EDGE, interrupt: INTERRUPT_NAME, timeNs: option.duration },
});

export function chipsOf(sim: Simulation): Target[] {
  const targets = targetsOf(sim);
  if (targets.length === 0) throw new PinwaveError('The board has no microcontroller');
  return targets;
}

/** A net's name, or the pin of another part, stands for the chip's pin on that net. `mcu.KEY` says whose. */
export function chipWithPin(targets: readonly Target[], name: string): { target: Target; pin: Pin } {
  const { root } = targets[0].chip;
  const netAfter = ({ path }: Target) =>
    name.startsWith(`${path}.`) ? namedNets(root).get(name.slice(path.length + 1)) : undefined;
  const pins = root.descendants().flatMap(pinsOf);
  const chosen = pins.some(({ path }) => path === name) ? undefined : targets.find(netAfter);
  const named = (chosen && netAfter(chosen)) ?? findPin(name, pins, targets);
  const chips = chosen ? [chosen] : targets;
  const onNet = new Set(chips.flatMap((chip) => chip.pins).filter(({ net }) => net === named.net));
  const [pin, ...others] = onNet.has(named) ? [named] : onNet;
  if (!pin) {
    const whose = chips.map(({ path }) => path).join(' or ');
    throw new PinwaveError(
      printable(`${name} is not wired straight to ${whose}: name the pin that gets the edge`),
    );
  }
  if (others.length > 0) {
    const paths = [...onNet].map(({ path }) => path).join(' or ');
    throw new PinwaveError(printable(`${name} is wired to several pins: say ${paths}`));
  }
  return { target: chips.findLast((chip) => chip.pins.includes(pin)) as Target, pin };
}

/** By its name, such as `UART`, or by `mcu.UART` where several chips have one. */
export function chipWithInterrupt(
  targets: readonly Target[],
  name: string,
): { target: Target; source: InterruptSource } {
  const found = targets.flatMap((target) =>
    target.interrupts
      .filter((source) => [source.name, `${target.path}.${source.name}`].includes(name))
      .map((source) => ({ target, source })),
  );
  if (found.length === 1) return found[0];
  if (found.length > 1) {
    const paths = found.map(({ target }) => `${target.path}.${name}`).join(' or ');
    throw new PinwaveError(printable(`Several chips have an interrupt ${name}: say ${paths}`));
  }
  const named = targets.find(({ path }) => name.startsWith(`${path}.`));
  const target = named ?? targets.find(({ interrupts }) => interrupts.length > 0) ?? targets[0];
  return { target, source: target.interrupt(named ? name.slice(named.path.length + 1) : name, PURPOSE) };
}

export const flagToRaise = (target: Target, source: InterruptSource): InterruptFlag =>
  sourceMember(source, 'flag') ?? target.lacks(`interrupts.${source.name}.flag`, `Raising ${source.name}`);

/**
 * Sets up a board that has not run yet so that it meets a search's worst case again, as in
 * `applyStimuli(sim, found.worst.stimuli)`. Timers make the edges, so the CPU sees each in that same instant.
 */
export function applyStimuli(sim: Simulation, stimuli: readonly Stimulus[]): void {
  checkValue('applyStimuli', 'the first argument', sim, SIMULATION);
  checkValue('applyStimuli', 'the stimuli', stimuli, STIMULI);
  const targets = chipsOf(sim);
  for (const stimulus of stimuli) {
    let act: () => void;
    if ('pin' in stimulus) {
      const { pin } = chipWithPin(targets, stimulus.pin);
      const [idle, active] = stimulus.edge === 'rise' ? ([0, 1] as const) : ([1, 0] as const);
      sim.drive(pin, idle);
      act = () => sim.drive(pin, active);
    } else {
      const { target, source } = chipWithInterrupt(targets, stimulus.interrupt);
      const flag = flagToRaise(target, source);
      act = () => flag.raise();
    }
    if (stimulus.timeNs !== undefined) sim.timer(act).at(stimulus.timeNs);
  }
}

/** `rise of P42`, or `cause of UART`. */
export const nameOf = (stimulus: Stimulus): string =>
  'pin' in stimulus ? `${stimulus.edge} of ${stimulus.pin}` : `cause of ${stimulus.interrupt}`;

/** `rise of P42 at 60 ms, with the fall of P46 at 61 ms`. */
export const describeStimuli = (stimuli: readonly Stimulus[]): string =>
  stimuli
    .flatMap((each) => (each.timeNs === undefined ? [] : `${nameOf(each)} at ${formatTime(each.timeNs)}`))
    .join(', with the ');
