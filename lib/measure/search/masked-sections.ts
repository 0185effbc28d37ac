import { sourceMember } from '../../chip/members';
import type { InterruptSource } from '../../chip/processor';
import type { Target } from '../../chip/target';
import { counted } from '../../kernel/counted';
import { formatTime, type Duration, type Time } from '../../kernel/time';
import { describeSpan } from '../request';
import { PURPOSE } from './stimulus';

/** Code outside the handlers that keeps interrupts waiting, as its longest run went. */
export interface MaskedSection {
  /** Whether the CPU's mask holds the interrupts back, or their enable bits do. */
  readonly cause: 'masked' | 'disabled';
  /** The names of the interrupts that it keeps waiting. */
  readonly interrupts: readonly string[];
  /** The instruction that opens it. */
  readonly firstPc: number;
  /** The instruction that closes it. */
  readonly lastPc: number;
  /** Its length in instruction cycles, from the end of the first instruction to the end of the last. */
  readonly cycles: number;
  /** Its length in nanoseconds. */
  readonly duration: Duration;
  /** When its longest run began. */
  readonly timeNs: Time;
  /** The section as a line of text, with its source lines. */
  readonly explanation: string;
}

interface Opening {
  readonly cause: MaskedSection['cause'];
  readonly firstPc: number;
  readonly timeNs: Time;
  readonly tick: number;
}

/** Finds the sections that begin and end from now on. The model must have `acceptance`. */
export class MaskedSections {
  private readonly longest = new Map<string, Omit<MaskedSection, 'explanation'> & { interrupts: string[] }>();
  private readonly open = new Map<InterruptSource, Opening>();

  /** Sections that begin after `end` are left out. */
  constructor(
    private readonly target: Target,
    end: Time,
  ) {
    const { chip, interrupts } = target;
    const clock = target.cycleClock(PURPOSE);
    const watched = interrupts.flatMap((source) => {
      const [flag, acceptance] = [sourceMember(source, 'flag'), sourceMember(source, 'acceptance')];
      return acceptance ? { source, flag, acceptance, wasOpen: false } : [];
    });
    let inHandlers = interrupts.filter(({ running }) => running.value).length;
    for (const { running } of interrupts)
      chip.on(running.change$, (runs) => void (inHandlers += runs ? 1 : -1));
    chip.on(target.steps(PURPOSE), ({ kind, pc }) => {
      if (kind === 'reset') this.open.clear();
      if (kind !== 'instruction' || inHandlers > 0) return;
      for (const each of watched) {
        const { source, flag, acceptance, wasOpen } = each;
        const state = flag?.isEnabled === false ? 'disabled' : acceptance.state;
        each.wasOpen = state === 'ready' || state === 'outranked';
        if (each.wasOpen && !wasOpen) this.close(source, pc, clock.count);
        if (each.wasOpen || !wasOpen || chip.now() >= end) continue;
        const cause = state === 'disabled' ? state : 'masked';
        this.open.set(source, { cause, firstPc: pc, timeNs: chip.now(), tick: clock.count });
      }
    });
  }

  /** Whether the CPU's mask is still to be lifted. An enable bit may stay clear for good. */
  get isOpen(): boolean {
    return [...this.open.values()].some(({ cause }) => cause === 'masked');
  }

  /** The longest first. */
  get sections(): MaskedSection[] {
    return [...this.longest.values()]
      .sort((a, b) => b.duration - a.duration)
      .map((section) => {
        const { cause, interrupts, firstPc, lastPc, cycles, duration } = section;
        const length = `${counted(cycles, 'cycle', String)} (${formatTime(duration)})`;
        const where = describeSpan(this.target, firstPc, lastPc);
        return { ...section, explanation: `${length}: ${interrupts.join(', ')} ${cause}${where}` };
      });
  }

  private close(source: InterruptSource, lastPc: number, tick: number): void {
    const opening = this.open.get(source);
    if (!opening) return;
    this.open.delete(source);
    const { cause, firstPc, timeNs } = opening;
    const key = `${cause} ${firstPc} ${lastPc}`;
    const known = this.longest.get(key);
    const interrupts = known?.interrupts ?? [];
    if (!interrupts.includes(source.name)) interrupts.push(source.name);
    const duration = this.target.chip.now() - timeNs;
    if (known && known.duration >= duration) return;
    this.longest.set(key, {
      cause,
      interrupts,
      firstPc,
      lastPc,
      cycles: tick - opening.tick,
      duration,
      timeNs,
    });
  }
}
