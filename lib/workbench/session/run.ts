import { merge, Subject } from 'rxjs';
import { messageOf } from '../../kernel/errors';
import { ms, us, type Time } from '../../kernel/time';
import { Simulation } from '../../net/simulation';
import type { Call } from '../../part/view';
import type { BoardSource } from './board-source';
import { CallStack } from './call-stack';
import { Probes } from './probes';
import { perform } from './controls';

/** Something that the user did to a part. */
export interface Input {
  readonly time: Time;
  readonly part: string;
  readonly call: Call;
}

/** How long a run goes on before it lets commands have their turn, in real milliseconds. */
const SLICE = 12;
const LONGEST_STRIDE = ms(50);

/** One pass through a board's time, which meets the recorded inputs on its way. */
export class Run {
  readonly probes: Probes;
  /** Where the board's own function left the time. */
  readonly start: Time;
  /** A failed run cannot go on. */
  error: string | undefined;
  /** By processor, while calls are followed. One without steps has none. */
  callStacks: readonly (CallStack | undefined)[] = [];
  private readonly halts = new Subject<void>();
  private haltedFor: string | undefined;
  private deadline = 0;
  private inputsMet = 0;
  private stride = us(100);

  private constructor(
    private readonly source: BoardSource,
    private readonly inputs: Input[],
    readonly sim: Simulation,
    /** What the board returned. */
    readonly parts: unknown,
  ) {
    this.probes = new Probes(sim);
    this.start = sim.now();
  }

  static async build(source: BoardSource, inputs: Input[]): Promise<Run> {
    const sim = new Simulation({ seed: source.seed });
    return new Run(source, inputs, sim, await source.board(sim));
  }

  get now(): Time {
    return this.sim.now();
  }

  get pastInputs(): Input[] {
    return this.inputs.slice(0, this.inputsMet);
  }

  /** To know all callers, this must come before time passes. */
  followCalls(follow: boolean): this {
    for (const stack of this.callStacks) stack?.subscription.unsubscribe();
    const targets = follow ? this.probes.targets : [];
    this.callStacks = targets.map((target) => (target.offers.steps ? new CallStack(target) : undefined));
    return this;
  }

  /** Ends the slice once this instant has settled. The first reason counts, and the result tells if this is it. */
  halt(reason: string): boolean {
    const isFirst = this.haltedFor === undefined;
    this.haltedFor ??= reason;
    this.cutShort();
    return isFirst;
  }

  /** Ends the slice without stopping the board, since a stride can take far longer than the one before it. */
  cutShort(): void {
    this.deadline = 0;
    this.halts.next();
  }

  /** Goes towards a time for one slice, and gives the reason if it was halted. */
  async advance(to: Time): Promise<string | undefined> {
    this.deadline = performance.now() + SLICE;
    this.haltedFor = undefined;
    try {
      do await this.strideTowards(to);
      while (this.now < to && performance.now() < this.deadline);
    } catch (error) {
      this.error = messageOf(this.source.explain(error));
    }
    return this.haltedFor;
  }

  /** Acts now, in place of the inputs that lay ahead. A call that throws is not recorded. */
  act(part: string, call: Call): void {
    perform(this.probes.part(part), call);
    this.inputs.length = this.inputsMet;
    this.inputsMet = this.inputs.push({ time: this.now, part, call });
  }

  private async strideTowards(to: Time): Promise<void> {
    const { sim, inputs } = this;
    const began = performance.now();
    const within = Math.min(this.stride, Math.min(to, inputs[this.inputsMet]?.time ?? to) - this.now);
    await sim.until(merge(this.halts, sim.after(within)), { within });
    while (inputs[this.inputsMet]?.time === this.now) {
      const { part, call } = inputs[this.inputsMet++];
      perform(this.probes.part(part), call);
      await sim.run(0);
    }
    if (performance.now() - began > SLICE / 2) this.stride = Math.ceil(this.stride / 2);
    else if (within === this.stride) this.stride = Math.min(LONGEST_STRIDE, 2 * this.stride);
  }
}
