import { formatTime, type Duration, type Time } from '../../kernel/time';
import type { InterruptRequest } from '../request';
import { Bench, type Plan } from './bench';
import type { Coverage } from './coverage';
import { countOf, Doubts, type Doubt, type Foreseen, type Trials } from './doubts';
import { watchFeedback } from './feedback';
import { Forecast, type ForecastListener } from './forecast';
import { tickOf } from './grid';
import { replay, type Replay } from './replay';
import { watchSensitiveIo } from './sensitive-io';
import type { Stimulus } from './stimulus';
import type { Tally } from './tally';

/** Ends a search that has relied on forecasts, so that it can begin again without. Its message is a clause. */
export class Exposed extends Error {}

type Length = Pick<InterruptRequest, 'cycles' | 'duration'>;

/** Throws unless a replay gave what was worked out for it. */
export function confirm(edgeNs: Time, expected: Length, measured: Length | undefined): void {
  if (measured?.cycles === expected.cycles && measured.duration === expected.duration) return;
  throw new Exposed(`the replay at ${formatTime(edgeNs)} differed from the recorded run`);
}

/** What the scans of one search share. */
export interface Search {
  readonly plan: Plan;
  readonly isExposed: boolean;
  /** How many doubts a scan replays if it cannot replay them all. */
  readonly sample: number;
  readonly tally: Tally;
  readonly coverage: Coverage;
}

/** Each forecast whose number is a power of this is replayed, as a check on all. */
const CHECK_BASE = 8;

/** A stay in standby takes two replays, and such stays may take half of all. */
const standbysFor = (replays: number) => Math.ceil(replays / 4);

/** Tries the subject at every time of a window, while other pins make their edges at fixed times. */
export class Scan implements ForecastListener {
  /** From an edge to its handler. */
  longest: Duration = 0;
  /** How many cycles were recorded. */
  cycles = 0;
  private readonly doubts: Doubts;
  private readonly standbys: Doubts;
  private readonly checks: Foreseen[] = [];
  private readonly tally: Tally;
  private readonly limit: number;
  private forecasts = 0;
  private nextCheck: number;
  private forecast!: Forecast;

  /** `onProgress` is given a part from 0 to 1. */
  constructor(
    private readonly search: Search,
    private readonly plan: Plan,
    private readonly others: readonly Stimulus[],
    replays: number,
    private readonly onProgress?: (part: number) => void,
  ) {
    this.tally = search.tally;
    this.limit = this.tally.replays + replays;
    this.doubts = new Doubts(replays);
    this.standbys = new Doubts(standbysFor(replays));
    this.nextCheck = this.tally.trials === 0 ? 1 : Infinity;
  }

  async run(): Promise<this> {
    const { search, plan, tally, doubts, standbys } = this;
    const bench = await Bench.build(plan, this.others);
    const forecast = (this.forecast = new Forecast(bench, plan, search.isExposed, this));
    search.coverage.watch(bench);
    await forecast.record();
    if (forecast.exposedBy !== undefined) throw new Exposed(forecast.exposedBy);
    this.cycles = forecast.grid.tick;

    const [mostStandbys, standbySample] = [this.limit - tally.replays, search.sample].map(standbysFor);
    for (const standby of standbys.take(mostStandbys, standbySample)) await this.resolveStandby(standby);
    const taken = doubts.take(this.limit - tally.replays, search.sample);
    for (const [index, doubt] of taken.entries()) {
      await this.resolve(doubt);
      this.onProgress?.(0.5 + (0.5 * (index + 1)) / taken.length);
    }
    for (const trials of this.checks) await this.check(trials);
    tally.untried += doubts.dropped + standbys.dropped;
    return this;
  }

  foreseen(trials: Foreseen): void {
    const { checked } = this.tally;
    const isSample = ++this.forecasts === this.nextCheck;
    if (isSample) this.nextCheck *= CHECK_BASE;
    if (isSample || !checked.has(trials.setting)) this.checks.push(trials);
    checked.add(trials.setting);
    const { grid } = this.forecast;
    const start = grid.timeOf(2 * trials.handlerTick);
    for (let trial = trials.first; trial <= trials.last; trial++) {
      const edgeNs = this.forecast.edgeOf(trial);
      const [request, requestNs] = this.requestOf(trials, trial, edgeNs);
      const cycles = trials.handlerTick - tickOf(request);
      this.note(
        edgeNs,
        start - requestNs,
        cycles,
        start - edgeNs,
        trials.handlerTick - this.edgeTick(trial, edgeNs),
      );
    }
  }

  doubtful(doubt: Doubt): void {
    (doubt.kind === 'standby' ? this.standbys : this.doubts).add(doubt);
  }

  unserved(trials: Trials): void {
    this.tally.unserved += countOf(trials);
  }

  progressed(part: number): void {
    this.onProgress?.(part / 2);
  }

  /** As a trial's number, and as a time. */
  private requestOf({ enabled }: Foreseen, trial: number, edgeNs: Time): [number, Time] {
    return enabled > trial ? [enabled, this.forecast.grid.timeOf(enabled)] : [trial, edgeNs + this.plan.lag];
  }

  private edgeTick(trial: number, edgeNs: Time): number {
    return tickOf(this.plan.lag === 0 ? trial : this.forecast.grid.trialAt(edgeNs));
  }

  private note(
    edgeNs: Time,
    duration: Duration,
    cycles: number,
    fromEdge: Duration,
    edgeCycles: number,
  ): void {
    const { tally, others } = this;
    tally.trials++;
    tally.fromRequest.note(edgeNs, others, duration, cycles);
    tally.fromEdge.note(edgeNs, others, fromEdge, edgeCycles);
    this.longest = Math.max(this.longest, fromEdge);
  }

  private replay(trial: number, watch?: (bench: Bench) => void): Promise<Replay | undefined> {
    this.tally.replays++;
    return replay(this.plan, this.others, this.forecast.edgeOf(trial), watch);
  }

  private async check(trials: Foreseen): Promise<void> {
    const { first, handlerTick } = trials;
    const edgeNs = this.forecast.edgeOf(first);
    const [request, requestNs] = this.requestOf(trials, first, edgeNs);
    const duration = this.forecast.grid.timeOf(2 * handlerTick) - requestNs;
    confirm(edgeNs, { duration, cycles: handlerTick - tickOf(request) }, (await this.replay(first))?.request);
  }

  /** The first trial's replay gives the handler's start for all. */
  private async resolve(doubt: Trials): Promise<void> {
    const { first, last } = doubt;
    const measured = await this.replay(first);
    if (!measured) return this.unserved(doubt);
    const { request, fromEdge } = measured;
    const comesWithEdge = request.timeNs === fromEdge.timeNs + this.plan.lag;
    for (let trial = first; trial <= last; trial++) {
      const edgeNs = this.forecast.edgeOf(trial);
      const later = edgeNs - fromEdge.timeNs;
      this.note(
        edgeNs,
        request.duration - (comesWithEdge ? later : 0),
        request.cycles - (comesWithEdge ? tickOf(trial) - tickOf(first) : 0),
        fromEdge.duration - later,
        fromEdge.cycles - (this.edgeTick(trial, edgeNs) - this.edgeTick(first, fromEdge.timeNs)),
      );
    }
  }

  /** Replays a trial in standby. `length` is how long it took to its outcome, unless that depended on its time. */
  private async wakeUp(trial: number): Promise<{ measured: Replay | undefined; length: Duration }> {
    let isSensitive = false;
    let watched: Bench | undefined;
    const measured = await this.replay(trial, (bench) => {
      watched = bench;
      watchSensitiveIo(bench.target, () => (isSensitive = true));
      watchFeedback(bench.target, bench.pin, () => (isSensitive = true));
    });
    const length = watched && !isSensitive ? watched.sim.now() - this.forecast.edgeOf(trial) : Infinity;
    return { measured, length };
  }

  /**
   * A chip that nothing else disturbs, and whose I/O on the way does not depend on its time, wakes in the same way
   * whenever the edge comes. So one replay on a tick and one just after it stand for all that are over in time.
   */
  private async resolveStandby(doubt: Doubt): Promise<void> {
    const { last, until = 0, key } = doubt;
    const { forecast } = this;
    // The window may begin anywhere in a cycle.
    const isOffGrid = forecast.edgeOf(doubt.first) + this.plan.lag !== forecast.grid.timeOf(doubt.first);
    if (isOffGrid) await this.resolve({ first: doubt.first, last: doubt.first });
    const first = doubt.first + Number(isOffGrid);
    const models = first < last ? [await this.wakeUp(first), await this.wakeUp(first + 1)] : [];
    let trial = first;
    for (; models.length > 0 && trial <= last; trial++) {
      const { measured, length } = models[(trial - first) % 2];
      const edgeNs = forecast.edgeOf(trial);
      if (trial > first + 1 && edgeNs + length + 1 >= until) break;
      if (measured) {
        const { request, fromEdge } = measured;
        this.note(edgeNs, request.duration, request.cycles, fromEdge.duration, fromEdge.cycles);
      } else this.tally.unserved++;
    }
    if (trial <= last) this.doubts.add({ first: trial, last, kind: 'apart', key, estimate: Infinity });
  }
}
