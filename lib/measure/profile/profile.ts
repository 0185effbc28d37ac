import { of, Subscription, take, type Observable } from 'rxjs';
import { STEP } from '../../chip/members';
import type { Chip, PowerMode, Processor, Step } from '../../chip/processor';
import { targetOf, type Target } from '../../chip/target';
import { option, type OptionRules } from '../../kernel/option-rules';
import { checkOptions, checkValue } from '../../kernel/options';
import type { Duration, Time } from '../../kernel/time';
import { CallStack, type Routine, type StackUse } from './call-stack';
import { Coverage } from './coverage';
import { Timeline } from './timeline';

type ByMode = Readonly<Record<PowerMode, number>>;

/** What the firmware has done so far. */
export interface Profile {
  /** The simulated time that the profile covers. */
  readonly duration: Duration;
  /** The routines that ran, the costliest first. It is empty if the CPU has neither a stack pointer nor a `flow` in its steps. */
  readonly routines: readonly Routine[];
  /** Nanoseconds in each mode. */
  readonly modes: ByMode;
  /** From 0 to 1: the part of the time out of reset in which the CPU ran, and in which it ran handlers. */
  readonly load: { readonly cpu: number; readonly handlers: number };
  /** The stack at its deepest, or undefined if nothing was pushed. */
  readonly deepestStack: StackUse | undefined;
  /** The least time that the watchdog had left when it was cleared. Undefined if it never was. */
  readonly watchdogMargin: Duration | undefined;
  /** The number of resets, by cause. */
  readonly resets: Readonly<Record<string, number>>;
  /** Source lines that hold an instruction, and how many of them ran. */
  readonly coverage: { readonly lines: number; readonly hit: number };
  /** How many spans came after the timeline's first 200,000. */
  readonly droppedSpans: number;
  /** The mean of the chip's currents in each mode, weighted by time. It is only as good as they are. */
  meanCurrent(amperes: ByMode): number;
  /** The line coverage as an lcov tracefile. It throws if the firmware has no source lines. */
  toLcov(): string;
  /** Handlers and power modes as JSON, for Perfetto. */
  toChromeTrace(): string;
  /** Ends the profile, so that the CPU runs at full speed again. The figures stay readable. */
  stop(): void;
}

const CURRENT = option.required(option.number('amperes'));
const CURRENTS: OptionRules<ByMode> = {
  off: CURRENT,
  reset: CURRENT,
  run: CURRENT,
  sleep: CURRENT,
  stop: CURRENT,
  stabilising: CURRENT,
};

const sum = (values: number[]) => values.reduce((a, b) => a + b, 0);

class Profiler implements Profile {
  watchdogMargin: Duration | undefined;
  readonly resets: Record<string, number> = {};
  private readonly chip: Processor;
  private readonly stack: CallStack;
  private readonly lines: Coverage;
  private readonly counting: { flush(): void; stop(): void } | undefined;
  private readonly timeline = new Timeline();
  private readonly subscription = new Subscription();
  private readonly inMode = { off: 0, reset: 0, run: 0, sleep: 0, stop: 0, stabilising: 0 };
  private readonly handlers = new Set<string>();
  private inHandlers: Duration = 0;
  private mode: PowerMode;
  private accountedTo: Time;

  constructor(target: Target) {
    this.chip = target.chip;
    this.stack = new CallStack(target);
    this.lines = new Coverage(target.firmware);
    this.mode = target.mode;
    this.accountedTo = this.chip.now();
    this.counting = target.inspection.countSteps?.({
      stepped: (step, registers) => this.stack.stepped(step, registers),
      spent: (cycles) => this.stack.spent(cycles),
      ran: (pc, times) => this.lines.add(pc, times),
    });
    if (this.counting) this.subscription.add(() => this.counting?.stop());
    else this.followSteps(target.steps('A profile'));
    this.on(target.member('mode')?.value$ ?? of(target.mode), (mode) => this.modeChanged(mode));
    for (const { name, running } of target.interrupts) {
      this.on(running.value$, (now) => this.handlerChanged(name, now));
    }
    this.on(target.reset$, (cause) => (this.resets[cause] = (this.resets[cause] ?? 0) + 1));
    this.on(
      target.inspection.leastWatchdogMargin$ ?? target.watchdogMargin$,
      (left) => (this.watchdogMargin = Math.min(left, this.watchdogMargin ?? left)),
    );
  }

  get duration(): Duration {
    return sum(Object.values(this.modes));
  }

  get routines(): Routine[] {
    this.flush();
    return this.stack.routines;
  }

  get modes(): ByMode {
    this.account();
    return { ...this.inMode };
  }

  get load(): Profile['load'] {
    const { run, sleep, stop, stabilising } = this.modes;
    const outOfReset = run + sleep + stop + stabilising || 1;
    return { cpu: run / outOfReset, handlers: this.inHandlers / outOfReset };
  }

  get deepestStack(): StackUse | undefined {
    this.flush();
    return this.stack.deepest;
  }

  get coverage(): Profile['coverage'] {
    this.flush();
    return this.lines.summary;
  }

  get droppedSpans(): number {
    return this.timeline.dropped;
  }

  meanCurrent(amperes: ByMode): number {
    checkOptions('meanCurrent', amperes, CURRENTS);
    const charges = Object.entries(this.modes).map(([mode, time]) => amperes[mode as PowerMode] * time);
    return sum(charges) / this.duration;
  }

  toLcov(): string {
    this.flush();
    return this.lines.toLcov();
  }

  toChromeTrace(): string {
    return this.timeline.toChromeTrace(this.chip.path, this.account());
  }

  stop(): void {
    this.account();
    this.subscription.unsubscribe();
  }

  private followSteps(step$: Observable<Step>): void {
    this.on(step$.pipe(take(1)), (step) => checkValue(this.chip, 'each value of cpu.step$', step, STEP));
    this.on(step$, (step) => {
      this.stack.stepped(step, this.chip.cpu.registers);
      if (step.kind === 'instruction') this.lines.add(step.pc, 1);
    });
  }

  private flush(): void {
    if (!this.subscription.closed) this.counting?.flush();
  }

  private on<T>(stream: Observable<T>, handler: (value: T) => void): void {
    this.subscription.add(this.chip.on(stream, handler));
  }

  /** Brings the times up to the present, or to the profile's end, and gives that moment. */
  private account(): Time {
    if (this.subscription.closed) return this.accountedTo;
    const elapsed = this.chip.now() - this.accountedTo;
    this.inMode[this.mode] += elapsed;
    if (this.handlers.size > 0 && this.mode === 'run') this.inHandlers += elapsed;
    return (this.accountedTo += elapsed);
  }

  private modeChanged(mode: PowerMode): void {
    const now = this.account();
    this.timeline.end(this.mode, now);
    this.timeline.begin('Power mode', mode, now);
    this.mode = mode;
  }

  private handlerChanged(name: string, running: boolean): void {
    const now = this.account();
    if (running) {
      this.handlers.add(name);
      this.timeline.begin('Handlers', name, now);
    } else if (this.handlers.delete(name)) this.timeline.end(name, now);
  }
}

/** Profiles a chip's firmware from now on. The CPU runs more slowly until `stop`. */
export function watchProfile(chip: Processor | Chip): Profile {
  return new Profiler(targetOf(chip));
}
