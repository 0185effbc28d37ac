import { declareDiagnostic, formatTime } from 'pinwave';
import type { Clock, Duration, Input, ReadonlySignal, Scope } from 'pinwave';
import { map, take, toArray } from 'rxjs';
import { originOf } from './clock-chain';

const SHORT_PULSE = declareDiagnostic({
  code: 'short-pulse',
  source: 'F²MC-8L family',
  cause: 'RST is low for less than 12 cycles, or a pulse on an INT pin lasts less than 2 cycles',
  effect: 'The chip responds to the pulse anyway',
});

const SCK_TOO_FAST = declareDiagnostic({
  code: 'sck-too-fast',
  source: 'F²MC-8L family',
  cause: 'The UART or the serial I/O is clocked from SCK with a period of less than 8 oscillator periods',
  effect: 'Every edge is still counted',
});

const SHORTEST_SCK_CYCLES = 2;
/** Two chips at the top rate never have quite the same crystal. */
const SCK_TOLERANCE = 0.01;

/** The least time between two edges. */
interface Limit {
  readonly cycles: number;
  /** As many cycles, in ticks of `clock`. */
  readonly ticks: number;
  readonly clock: Clock;
  isShort(duration: Duration, needed: Duration): boolean;
  /** `needed` is in words. */
  report(needed: string): void;
}

/** Takes each edge, and whether the time since the one before counts. */
type EdgeCheck = (counts: boolean) => void;

/** The limit is taken from the crystal or from X0 itself, which goes on while the chip's own clocks stand. */
function checkEdges(owner: Scope, limit: Limit): EdgeCheck {
  const { origin, ticks } = originOf(limit.clock);
  const oscillations = limit.ticks * ticks;
  if (origin.frequency === 0) return checkByOutsideClock(owner, limit, origin, oscillations);
  const needed = Math.round((oscillations * 1e9) / origin.frequency);
  let lastEdge = -Infinity;
  return (counts) => {
    if (counts && limit.isShort(owner.now() - lastEdge, needed)) limit.report(formatTime(needed));
    lastEdge = owner.now();
  };
}

/**
 * A pulse that spans more than enough oscillations is long enough. A lower count proves nothing, since it is rounded,
 * and stands when X0 does. Such a pulse is compared with the next two periods of X0; a pause stretches only one.
 */
function checkByOutsideClock(owner: Scope, limit: Limit, x0: Clock, oscillations: number): EdgeCheck {
  let [lastEdge, lastCount] = [-Infinity, -Infinity];
  let lastNeeded = Infinity;
  let shortestInDoubt = Infinity;
  const compare = ([first, second, third]: number[]) => {
    lastNeeded = oscillations * Math.min(second - first, third - second);
    if (limit.isShort(shortestInDoubt, lastNeeded)) limit.report(`${limit.cycles} cycles`);
    shortestInDoubt = Infinity;
  };
  return (counts) => {
    const [duration, counted] = [owner.now() - lastEdge, x0.count - lastCount];
    [lastEdge, lastCount] = [owner.now(), x0.count];
    if (!counts || counted > oscillations) return;
    // A clock at the very limit would otherwise have X0 measured all the time.
    if (counted === oscillations && !limit.isShort(duration, lastNeeded)) return;
    if (shortestInDoubt === Infinity)
      owner.on(
        x0.rise$.pipe(
          map(() => owner.now()),
          take(3),
          toArray(),
        ),
        compare,
      );
    shortestInDoubt = Math.min(shortestInDoubt, duration);
  };
}

/** Reports pulses that the real chip might miss. `matters` is given the level of the pulse that has ended. */
export function watchForShortPulses(
  owner: Scope,
  input: Input,
  { cycle, cycles }: { readonly cycle: Clock; readonly cycles: number },
  matters: (level: number) => boolean,
): void {
  const check = checkEdges(owner, {
    cycles,
    ticks: cycles,
    clock: cycle,
    // Edges are rounded to the nanosecond.
    isShort: (duration, needed) => duration < needed - 1,
    report: (needed) =>
      owner.report(SHORT_PULSE, `A pulse on ${input.path} is shorter than the ${needed} that it needs`),
  });
  owner.on(input.edge$, (level) => check(matters(1 - level)));
}

/** Reports a serial clock that the real chip could not follow, while the unit follows it. */
export function watchForFastSck(
  unit: Scope,
  sck: ReadonlySignal<unknown>,
  { clock, ticksPerCycle }: { readonly clock: Clock; readonly ticksPerCycle: number },
  follows: () => boolean,
): void {
  const check = checkEdges(unit, {
    cycles: SHORTEST_SCK_CYCLES,
    ticks: SHORTEST_SCK_CYCLES * ticksPerCycle,
    clock,
    isShort: (period, needed) => period < needed * (1 - SCK_TOLERANCE),
    report: (needed) =>
      unit.report(SCK_TOO_FAST, `A period of SCK is shorter than the ${needed} that it needs`),
  });
  unit.on(sck.rise$, () => {
    if (follows()) check(true);
  });
}
