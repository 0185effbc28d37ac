import { Subscription } from 'rxjs';
import { sourceMember } from '../../chip/members';
import type { Target } from '../../chip/target';
import { counted } from '../../kernel/counted';
import type { Duration, Time } from '../../kernel/time';
import { describeSpan } from '../request';
import type { Bench } from './bench';
import { PURPOSE } from './stimulus';

/** Something that could make a latency longer than a search has found. */
export interface Gap {
  /**
   * - `untried`: trials that needed a replay when the limit was reached.
   * - `unserved`: raised flags that got no handler.
   * - `silent-interrupt`: one that was enabled and never fired.
   * - `masked-code`: code in a critical section or a handler that never ran.
   * - `other-edges`: the times at which the other pins were not tried.
   * - `unknown`: what the processor's model does not tell.
   */
  readonly kind: 'untried' | 'unserved' | 'silent-interrupt' | 'masked-code' | 'other-edges' | 'unknown';
  /** The interrupt that it concerns, if it concerns only one. */
  readonly interrupt?: string;
  /** For `masked-code`, the first instruction that never ran. */
  readonly firstPc?: number;
  /** For `masked-code`, the last instruction that never ran. */
  readonly lastPc?: number;
  /** The gap as a sentence. */
  readonly explanation: string;
}

/** In addresses: masked code that lies further apart is told apart. */
const LONGEST_INSTRUCTION = 4;

/** What the firmware did in the window, over all the runs that were recorded. */
export class Coverage {
  /** Those that could have been taken at some time. Without `flag` in the model, none. */
  readonly enabled = new Set<string>();
  readonly fired = new Set<string>();
  private readonly ran = new Set<number>();

  constructor(
    private readonly from: Time,
    private readonly window: Duration,
  ) {}

  /** For a board that has not run yet. */
  watch({ sim, target }: Pick<Bench, 'sim' | 'target'>): void {
    const listening = new Subscription();
    const io = new Set(target.registers.map(({ declaration }) => declaration.address));
    const sources = target.interrupts.map((source) => ({
      name: source.name,
      flag: sourceMember(source, 'flag'),
      acceptance: sourceMember(source, 'acceptance'),
      source,
    }));
    const noteEnabled = () => {
      for (const { name, flag, acceptance } of sources) {
        if (flag?.isEnabled && acceptance?.state !== 'off') this.enabled.add(name);
      }
    };
    const begin = () => {
      noteEnabled();
      listening.add(
        sim.on(target.steps(PURPOSE), ({ kind, pc }) => void (kind === 'instruction' && this.ran.add(pc))),
      );
      for (const { name, source } of sources) {
        listening.add(sim.on(source.running.value$, (runs) => void (runs && this.fired.add(name))));
      }
      if (!target.offers.accesses) return;
      listening.add(
        sim.on(target.accesses(PURPOSE), ({ kind, address }) => {
          if (kind === 'write' && io.has(address)) noteEnabled();
        }),
      );
    };
    sim.timer(begin).at(this.from);
    sim.timer(() => listening.unsubscribe()).at(this.from + this.window);
  }

  /** `subject` is the interrupt that the search itself has made fire. */
  gaps(target: Target, subject?: string): Gap[] {
    const silent = [...this.enabled].filter((name) => name !== subject && !this.fired.has(name));
    const isBlind = target.interrupts.some((source) => !sourceMember(source, 'flag'));
    const unknown = (what: string): Gap[] => [
      { kind: 'unknown', explanation: `The model of ${target.path} does not tell ${what}.` },
    ];
    const masked = target.inspection.maskedCode?.([...this.fired]);
    return [
      ...silent.map((interrupt): Gap => {
        const explanation = `${interrupt} was enabled and never fired, so no wait has its handler in it.`;
        return { kind: 'silent-interrupt', interrupt, explanation };
      }),
      ...(isBlind ? unknown('of every interrupt whether it is enabled') : []),
      ...(masked ? this.unrun(target, masked) : unknown('which code can run with interrupts masked')),
    ];
  }

  private unrun(target: Target, masked: readonly number[]): Gap[] {
    const spans: number[][] = [];
    masked.forEach((pc, index) => {
      if (this.ran.has(pc)) return;
      const before = masked[index - 1];
      if (spans.at(-1)?.at(-1) === before && pc - before <= LONGEST_INSTRUCTION) spans.at(-1)?.push(pc);
      else spans.push([pc]);
    });
    return spans.map((span) => {
      const [firstPc, lastPc] = [span[0], span[span.length - 1]];
      const code = `${counted(span.length, 'instruction')}${describeSpan(target, firstPc, lastPc)}`;
      return {
        kind: 'masked-code',
        firstPc,
        lastPc,
        explanation: `Masked code never ran in the window: ${code}.`,
      };
    });
  }
}
