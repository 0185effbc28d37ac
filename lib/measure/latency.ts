import { Subscription, type Observable } from 'rxjs';
import { sourceMember } from '../chip/members';
import type { Chip, InterruptSource, PowerMode, Processor, Step } from '../chip/processor';
import { targetOf, type Target } from '../chip/target';
import type { Clock } from '../kernel/clock';
import type { OptionRules } from '../kernel/option-rules';
import { checkOptions } from '../kernel/options';
import { Emitter } from '../kernel/stream';
import type { Duration, Time } from '../kernel/time';
import { TimingSamples, type Distribution, type Timing } from './distribution';
import { isWorse, OpenRequest, type EdgeWait, type InterruptRequest } from './request';
import { STREAM } from './rules';

/** The options of `watchLatency`. */
export interface LatencyOptions {
  /** The pin edges that set the flag, such as `pin.rise$`, for `edgeToFlag`. */
  readonly edge$?: Observable<unknown>;
}

const PURPOSE = 'Timing an interrupt';

const OPTIONS: OptionRules<LatencyOptions> = { edge$: STREAM };

/** The figures of one interrupt so far. `time` and `cycles` run from a request to its handler's start. */
export interface Latency extends Timing {
  /** The name of the interrupt. */
  readonly interrupt: string;
  /** From the latest edge before each request. Empty without the option `edge$`. */
  readonly edgeToFlag: Timing;
  /** From the handler's first instruction to the end of its return, with the handlers that nest in it. */
  readonly handler: Timing;
  /** Causes that found the flag still set. */
  readonly lost: number;
  /** Requests that fell before their handler began: cleared, disabled or reset. */
  readonly withdrawn: number;
  /** The longest wait, which may be that of a request that is still waiting. */
  readonly worst: InterruptRequest | undefined;
  /** The longest wait in nanoseconds, counting a request that is still waiting. NaN if there was none. */
  readonly max: Duration;
  /** Each request, as its handler starts. */
  readonly request$: Observable<InterruptRequest>;
  /** Ends the measurement. The figures stay readable. */
  stop(): void;
}

interface Moment {
  readonly time: Time;
  readonly tick: number;
}

type Place = Processor['cpu']['registers'];

export class LatencyRecorder implements Latency {
  lost = 0;
  withdrawn = 0;
  readonly request$: Emitter<InterruptRequest>;
  private readonly waits = new TimingSamples();
  private readonly edges = new TimingSamples();
  private readonly runs = new TimingSamples();
  private readonly subscription = new Subscription();
  private readonly chip: Processor;
  private readonly step$: Observable<Step>;
  private readonly clock: Clock;
  private readonly sources: readonly InterruptSource[];
  /** The handlers under way, the innermost last. */
  private handlers: InterruptSource[];
  private open: OpenRequest | undefined;
  /** Where the entry for the open request has led. */
  private entry: Place | undefined;
  private cause: OpenRequest<EdgeWait> | undefined;
  private wasDisabled = false;
  private stepping: Subscription | undefined;
  private worstServed: InterruptRequest | undefined;
  private longest: Duration = -Infinity;
  private lastEdge: Moment | undefined;
  private handlerStart: Moment | undefined;

  constructor(
    private readonly target: Target,
    private readonly source: InterruptSource,
    { edge$ }: LatencyOptions = {},
  ) {
    const chip = (this.chip = target.chip);
    this.step$ = target.steps(PURPOSE);
    this.clock = target.cycleClock(PURPOSE);
    this.request$ = new Emitter(chip, `the ${source.name} handler of ${chip.path} to start`);
    this.sources = target.interrupts;
    this.handlers = this.sources.filter(({ running }) => running.value).sort((a, b) => b.level - a.level);
    if (edge$) this.on(edge$, () => (this.lastEdge = this.moment()));
    this.on(source.pending.rise$, () => this.requested());
    // Once the CPU has entered the handler, it runs whatever becomes of the request.
    this.on(source.pending.fall$, () => void (this.entry ?? this.withdraw()));
    this.on(source.lost$, () => this.lost++);
    this.on(source.running.change$, (running) => this.timeHandler(running));
    this.on(target.modeChange$, (mode) => this.modeChanged(mode));
    for (const other of this.sources) {
      this.on(other.running.rise$, () => this.handlers.push(other));
      this.on(other.running.fall$, () => (this.handlers = this.handlers.filter((each) => each !== other)));
    }
    this.on(source.running.rise$, () => void (this.entry && this.served()));
  }

  get interrupt(): string {
    return this.source.name;
  }

  get time(): Distribution {
    return this.waits.timing.time;
  }

  get cycles(): Distribution {
    return this.waits.timing.cycles;
  }

  get edgeToFlag(): Timing {
    return this.edges.timing;
  }

  get handler(): Timing {
    return this.runs.timing;
  }

  get worst(): InterruptRequest | undefined {
    const waiting = this.open?.summarise('is still waiting after');
    return waiting && waiting.duration > this.longest ? waiting : this.worstServed;
  }

  get max(): Duration {
    return this.worst ? Math.max(this.longest, this.worst.duration) : NaN;
  }

  stop(): void {
    this.worstServed = this.worst;
    this.cause = undefined;
    this.close();
    this.subscription.unsubscribe();
  }

  private on<T>(stream: Observable<T>, handler: (value: T) => void): void {
    this.subscription.add(this.chip.on(stream, handler));
  }

  private moment(): Moment {
    return { time: this.chip.now(), tick: this.clock.count };
  }

  private addSince(start: Moment | undefined, samples: TimingSamples): void {
    const { time, tick } = this.moment();
    if (start) samples.add(time - start.time, tick - start.tick);
  }

  /** From now to the handler's start, also keeps account of the time without a request. */
  followCause(subject: string): OpenRequest<EdgeWait> {
    this.followSteps();
    return (this.cause = new OpenRequest<EdgeWait>(this.target, this.clock, this.source, subject));
  }

  /** The CPU has entered the handler for the request, whose first instruction may still be put off. */
  get isEntered(): boolean {
    return this.entry !== undefined;
  }

  private requested(): void {
    const { cause, entry, source } = this;
    if (entry) return;
    this.addSince(this.lastEdge, this.edges);
    this.lastEdge = undefined;
    if (cause && cause.since < this.chip.now()) cause.requested(this.wasDisabled ? 'disabled' : 'input');
    this.open = new OpenRequest(this.target, this.clock, source);
    this.followSteps();
  }

  /** Listening to steps slows the CPU, so it lasts only as long as the wait. */
  private followSteps(): void {
    if (this.stepping) return;
    const { sources } = this;
    let taken = sources.map((each) => each.taken);
    this.wasDisabled = this.isDisabled;
    this.stepping = this.chip.on(this.step$, (step) => {
      if (step.kind !== 'interrupt') return this.stepped(step, this.handlers.at(-1));
      const entered = sources.find((each, index) => each.taken !== taken[index]);
      taken = sources.map((each) => each.taken);
      this.stepped(step, entered);
    });
  }

  private get isDisabled(): boolean {
    return sourceMember(this.source, 'flag')?.isEnabled === false;
  }

  private stepped(step: Step, handler: InterruptSource | undefined): void {
    const { open, cause, source } = this;
    if (cause) this.wasDisabled = this.isDisabled;
    cause?.stepped(step, handler, open ? undefined : this.wasDisabled ? 'disabled' : 'input');
    open?.stepped(step, handler);
    if (open && step.kind === 'interrupt' && handler === source) this.entry ??= this.place();
    if (this.entry && source.running.value && this.startsAgain(this.entry)) this.served();
  }

  private place(): Place {
    const { pc, sp } = this.chip.cpu.registers;
    return { pc, sp };
  }

  /** `running` does not rise for a handler that interrupts itself. */
  private startsAgain(entry: Place): boolean {
    const { pc, sp } = this.place();
    const goesFirst = (other: InterruptSource) =>
      other.pending.value && sourceMember(other, 'acceptance')?.state === 'ready';
    return pc === entry.pc && sp === entry.sp && !this.sources.some(goesFirst);
  }

  private served(): void {
    const request = (this.open as OpenRequest).summarise('waited');
    this.cause = undefined;
    this.close();
    this.waits.add(request.duration, request.cycles);
    this.longest = Math.max(this.longest, request.duration);
    if (isWorse(request, this.worstServed)) this.worstServed = request;
    this.request$.emit(request);
  }

  private modeChanged(mode: PowerMode): void {
    this.open?.modeChanged(mode);
    this.cause?.modeChanged(mode);
    if (this.entry && (mode === 'reset' || mode === 'off')) this.withdraw();
  }

  private withdraw(): void {
    if (this.open) this.withdrawn++;
    this.close();
  }

  private close(): void {
    this.open = this.entry = undefined;
    if (this.cause) return;
    this.stepping?.unsubscribe();
    this.stepping = undefined;
  }

  /** A run that a reset cuts short has no length. */
  private timeHandler(running: boolean): void {
    if (running) this.handlerStart = this.moment();
    else if (this.target.mode === 'run') this.addSince(this.handlerStart, this.runs);
  }
}

/** Times each request of an interrupt that rises from now on, in bounded memory. */
export function watchLatency<Name extends string>(
  chip: Processor<Name> | Chip<Name>,
  interrupt: NoInfer<Name>,
  options: LatencyOptions = {},
): Latency {
  const target = targetOf(chip);
  return new LatencyRecorder(
    target,
    target.interrupt(interrupt, PURPOSE),
    checkOptions('watchLatency', options, OPTIONS),
  );
}
