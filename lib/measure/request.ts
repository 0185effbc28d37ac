import { sourceMember } from '../chip/members';
import type { InterruptSource, PowerMode, Step } from '../chip/processor';
import type { Target } from '../chip/target';
import type { Clock } from '../kernel/clock';
import { counted } from '../kernel/counted';
import { formatTime, type Duration, type Time } from '../kernel/time';

/** One reason for a latency, with all the cycles that it cost. */
export interface RequestWait {
  /**
   * What the request waited for: the end of an instruction, a section with interrupts masked, a running handler,
   * the wake-up from sleep mode, the oscillator, or the entry sequence itself.
   */
  readonly cause: 'instruction' | 'masked' | 'handler' | 'sleep' | 'oscillator' | 'entry';
  /** What it cost, in instruction cycles. */
  readonly cycles: number;
  /** For `handler`, the interrupt whose handler was running. */
  readonly interrupt?: string;
  /** The first instruction that ran meanwhile. */
  readonly firstPc?: number;
  /** The last instruction that ran meanwhile. */
  readonly lastPc?: number;
}

/** One reason for the time from an edge, which may pass before there is a request. */
export interface EdgeWait extends Omit<RequestWait, 'cause'> {
  /** `input` is the way from the pin to the flag, and `disabled` the time with the enable bit clear. */
  readonly cause: RequestWait['cause'] | 'input' | 'disabled';
}

/** An interrupt request, from its rise to the start of its handler's first instruction. */
export interface InterruptRequest<Wait = RequestWait> {
  /** The name of the interrupt. */
  readonly interrupt: string;
  /** When it rose. */
  readonly timeNs: Time;
  /** The latency in nanoseconds. */
  readonly duration: Duration;
  /** The latency in instruction cycles. */
  readonly cycles: number;
  /** The instruction that was under way; in standby, the one that was next. */
  readonly pc: number;
  /** What it waited for, in the order in which the waits began. Their cycles add up to `cycles`. */
  readonly waits: readonly Wait[];
  /** The waits as lines of text, with their source lines. */
  readonly explanation: string;
}

export const clockStands = (mode: PowerMode) => mode === 'stop' || mode === 'stabilising';
const inCycles = (count: number) => counted(count, 'cycle', String);

/** ` at E012H`, ` from E012H to E020H`, each with its source line, or nothing. */
export function describeSpan(target: Target, firstPc?: number, lastPc?: number): string {
  const places = [...new Set([firstPc, lastPc])].flatMap((pc) =>
    pc === undefined ? [] : target.describePlace(pc),
  );
  return places.length > 1 ? ` from ${places.join(' to ')}` : places.map((at) => ` at ${at}`).join('');
}

/** Keeps account of what a request waits behind. It merges equal causes, so a long wait needs no more memory. */
export class OpenRequest<Wait extends EdgeWait = RequestWait> {
  readonly since: Time;
  private readonly pc: number;
  private readonly firstTick: number;
  private readonly waits = new Map<string, EdgeWait>();
  private tick: number;
  private stood: Duration = 0;
  private standingSince: Time | undefined;
  /** Until its end, a step that began before the request delays it whatever the mask says. */
  private midStep: boolean;

  constructor(
    private readonly target: Target,
    private readonly clock: Clock,
    private readonly source: InterruptSource,
    private readonly subject = `The ${source.name} request`,
  ) {
    this.since = target.chip.now();
    this.pc = target.pc;
    this.firstTick = this.tick = clock.count;
    this.midStep = target.mode === 'run';
    this.modeChanged(target.mode);
  }

  modeChanged(mode: PowerMode): void {
    const now = this.target.chip.now();
    this.stood += now - (this.standingSince ?? now);
    this.standingSince = clockStands(mode) ? now : undefined;
    if (clockStands(mode)) this.add({ cause: 'oscillator', cycles: 0 });
  }

  /** Puts the time since the last step down to one cause, as the request rises in the middle of the next. */
  requested(cause: Wait['cause']): void {
    const cycles = this.clock.count - this.tick;
    const { pc, mode } = this.target;
    this.tick += cycles;
    this.midStep = mode === 'run';
    this.add({ cause, cycles, ...(cause === 'disabled' && this.midStep && { firstPc: pc, lastPc: pc }) });
  }

  /** `handler` is the one that the step belongs to, or enters. `cause` is given while there is no request. */
  stepped(
    { kind, pc, cycles: length }: Step,
    handler: InterruptSource | undefined,
    cause?: Wait['cause'],
  ): void {
    const elapsed = this.clock.count - this.tick;
    const cycles = Math.min(elapsed, length);
    this.tick += elapsed;
    if (elapsed > cycles)
      this.add({ cause: this.stood > 0 ? 'oscillator' : 'sleep', cycles: elapsed - cycles });
    const place = kind === 'instruction' ? { firstPc: pc, lastPc: pc } : {};
    if (cause) this.add({ cause, cycles, ...(cause === 'disabled' && place) });
    else if (kind === 'interrupt' && handler === this.source) this.add({ cause: 'entry', cycles });
    else if (kind === 'instruction' && this.midStep) this.add({ cause: 'instruction', cycles, ...place });
    else if (handler) this.add({ cause: 'handler', interrupt: handler.name, cycles, ...place });
    else this.add({ cause: 'masked', cycles, ...place });
    this.midStep = false;
  }

  /** The account up to now. */
  summarise(outcome: 'waited' | 'is still waiting after'): InterruptRequest<Wait> {
    const { target, clock, since, pc, subject } = this;
    const now = target.chip.now();
    const duration = now - since;
    const ticks = clock.count - this.firstTick;
    // The rate of an outside clock is known only from the ticks that were seen.
    const rate = clock.frequency / 1e9 || ticks / Math.max(1, duration - this.stood);
    const missedTicks = Math.round(this.stood * rate);
    const cycles = ticks + missedTicks;
    const waits = [...this.waits.values()].map((wait) =>
      wait.cause === 'oscillator' ? { ...wait, cycles: wait.cycles + missedTicks } : wait,
    );
    const { name, level } = this.source;
    const isOff = outcome !== 'waited' && sourceMember(this.source, 'acceptance')?.state === 'off';
    const masked = isOff ? `its level of ${level} switches it off, while the CPU runs` : 'a masked section';
    const describe = (wait: EdgeWait) => `  ${inCycles(wait.cycles)}: ${this.describe(wait, masked)}`;
    return {
      interrupt: name,
      timeNs: since,
      duration,
      cycles,
      pc,
      waits: waits as Wait[],
      // Few are ever read, so the text is made on demand.
      get explanation() {
        const length = `${inCycles(cycles)} (${formatTime(duration)})`;
        return [`${subject} at ${formatTime(since)} ${outcome} ${length}`, ...waits.map(describe)].join('\n');
      },
    };
  }

  private add(wait: EdgeWait): void {
    const key = wait.interrupt ?? wait.cause;
    const earlier = this.waits.get(key);
    const firstPc = earlier?.firstPc === undefined ? {} : { firstPc: earlier.firstPc };
    this.waits.set(key, { ...earlier, ...wait, ...firstPc, cycles: wait.cycles + (earlier?.cycles ?? 0) });
  }

  private describe({ cause, interrupt, firstPc, lastPc }: EdgeWait, masked: string): string {
    const where = describeSpan(this.target, firstPc, lastPc);
    return {
      instruction: `the instruction${where}`,
      masked: `${masked}${where}`,
      handler: `the ${interrupt} handler${where}`,
      input: 'the way from the pin to the request',
      disabled: `the enable bit is clear${where}`,
      sleep: 'sleep mode',
      oscillator: 'the wait for the oscillator',
      entry: 'the entry to the handler',
    }[cause];
  }
}

type Length = Pick<InterruptRequest, 'cycles' | 'duration'>;

export const isWorse = (request: Length, than: Length | undefined): boolean =>
  than === undefined || (request.cycles - than.cycles || request.duration - than.duration) > 0;
