import { skipWhile } from 'rxjs';
import {
  declareDiagnostic,
  formatTime,
  hex,
  option,
  Power,
  type Duration,
  type OptionRule,
  type Pin,
} from 'pinwave';
import type { Scope, Time } from 'pinwave';
import { PIN } from '../rules';

const BUS_TIMING = declareDiagnostic({
  code: 'bus-timing',
  source: 'Parts',
  cause: "A pulse width, setup time or hold time on a bus violates the part's data sheet",
  effect: 'The part accepts the levels anyway. Each limit is reported once',
});

export const BUS_PROTOCOL = declareDiagnostic({
  code: 'bus-protocol',
  source: 'Parts',
  cause: 'A bus controller violates the protocol, or sends a command that the part does not support',
  effect: 'The part discards the incomplete or unknown command',
});

/** The time of an edge that has not come yet: whatever is measured from it is long enough. */
export const LONG_AGO: Time = -Infinity;

/** The first argument of a target, which beginners take for a part's parent. */
export const pinsNamed = (...names: string[]): OptionRule =>
  option.rule(`an object with your part's pins ${names.join(', ')}`, (pins) =>
    names.every((name) => PIN.accepts(Object(pins)[name])),
  );
export const POWER = option.rule('a Power', (value) => value instanceof Power);

/** A byte or an address as the messages write it. */
export const inHex = (value: number): string => `${hex(value, 2)}H`;

type TimingReporter = (fault: string, kind: string) => void;

/** A driver repeats its mistakes, so each limit is reported once. */
function asDiagnostics(part: Scope): TimingReporter {
  const reported = new Set<string>();
  return (fault, kind) => {
    if (reported.has(kind)) return;
    reported.add(kind);
    part.report(BUS_TIMING, `${part.path}: ${fault}`);
  };
}

/** Holds a bus to time limits. A part's faults are diagnostics, while a decoder keeps its own. */
export class TimingChecks {
  readonly #part: Scope;
  readonly #report: TimingReporter;

  constructor(part: Scope, report = asDiagnostics(part)) {
    this.#part = part;
    this.#report = report;
  }

  /** `what` names the interval from `since` until now. */
  atLeast(least: Duration, since: Time, what: string): void {
    if (this.#part.now() - since >= least) return;
    this.fail(`at least ${formatTime(least)}`, this.#part.now() - since, what);
  }

  /** `limit` completes "must be". */
  fail(limit: string, measured: Duration, what: string): void {
    this.once(`${what} is ${formatTime(measured)}, and must be ${limit}`, what);
  }

  once(fault: string, kind = fault): void {
    this.#report(fault, kind);
  }
}

/** Reports an open-drain line that floats when it is let go. */
export function expectPullUp(line: Pin, powered: () => boolean): void {
  const { owner } = line;
  // A supply that goes off may take the pull-up with it, a delta cycle before the part hears of it.
  const look = owner.timer(() => {
    if (powered() && Number.isNaN(line.volts))
      owner.report('floating-input', `${line.path} floats: the bus needs a pull-up`);
  });
  owner.on(line.level$.pipe(skipWhile((level) => level !== 0)), (level) => level === 'x' && look.after(0));
}
