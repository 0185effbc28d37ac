import type { Subscription } from 'rxjs';
import { PinwaveError } from '../../kernel/errors';
import { seconds, type Time } from '../../kernel/time';
import type { Call } from '../../part/view';
import type { Findings } from '../protocol';
import type { BoardSource } from './board-source';
import { areCallsCheap } from './call-stack';
import { canTrace, channelNamed, idOf } from './channels';
import { Run, type Input } from './run';
import { Traces } from './traces';

const MOST_INPUTS = 20_000;
/** Each search for the previous step is a replay, so the first looks back far enough to span most sleeps. */
const FIRST_LOOK_BACK = seconds(1);
const STEPS_KEPT = 4096;

/** Called between the slices of a replay, with the share that is done. It throws to call the replay off. */
export type Progress = (share: number) => Promise<void>;

/**
 * A board's history, and a place in it. Going back is a replay with the recorded inputs.
 * What lay ahead is kept, and happens again, until a new input takes its place.
 */
export class Timeline {
  end: Time = 0;
  /** The run that has been to the end, which knows all the findings. */
  private furthest: Run;
  private recordings = new Map<string, Subscription>();
  /** When one chip's steps ended, as far as the last search saw. */
  private steps = { chip: -1, times: [] as Time[], until: 0 };

  private constructor(
    private readonly build: () => Promise<Run>,
    public run: Run,
    readonly traces: Traces,
    private followsCalls = areCallsCheap(run.probes.targets),
  ) {
    this.furthest = run.followCalls(followsCalls);
  }

  static async begin(
    source: BoardSource,
    shown?: readonly string[],
    followsCalls?: boolean,
    traces = new Traces(),
  ): Promise<Timeline> {
    const inputs: Input[] = [];
    const build = () => Run.build(source, inputs);
    const timeline = new Timeline(build, await build(), traces, followsCalls);
    const { run } = timeline;
    const remaining = shown?.filter((id) => canTrace(run.probes, id));
    traces.choose(run.probes, remaining);
    timeline.moveTo(run);
    await timeline.advance(run.now);
    return timeline;
  }

  get findings(): Findings {
    return this.furthest.probes.findings;
  }

  async advance(to: Time): Promise<string | undefined> {
    const halt = await this.run.advance(to);
    this.catchUp();
    return halt;
  }

  /** Takes the end as far as the run has got, which may be in mid-slice. */
  catchUp(): void {
    const { run } = this;
    if (run.now >= this.end) [this.end, this.furthest] = [run.now, run];
    this.traces.reached(this.end);
  }

  async act(part: string, call: Call): Promise<void> {
    const { run } = this;
    if (run.pastInputs.length >= MOST_INPUTS) {
      throw new PinwaveError(`The recording is full at ${MOST_INPUTS} inputs: reset the board`);
    }
    run.act(part, call);
    if (run.now < this.end) {
      this.traces.forgetAfter(run.now);
      // A track that has dropped its oldest samples may be empty now, and must hear its value again.
      this.moveTo(run);
    }
    this.end = run.now;
    this.steps.until = Math.min(this.steps.until, run.now);
    await this.advance(run.now);
  }

  async seek(time: Time, progress: Progress): Promise<void> {
    const to = Math.max(this.run.start, Math.min(this.end, Math.round(time)));
    if (to !== this.run.now) await this.replayTo(to, this.followsCalls, progress);
  }

  /** The calls that are under way are found by a replay. */
  async followCalls(follow: boolean, progress: Progress): Promise<void> {
    if (!follow) this.run.followCalls(false);
    else if (!this.followsCalls) await this.replayTo(this.run.now, true, progress);
    this.followsCalls = follow;
  }

  /** The last time before now at which the chip finished a step, or else the start. */
  async previousStep(chip: number, progress: Progress): Promise<Time> {
    const { now, start } = this.run;
    const known = () => this.steps.times.findLast((time) => time < now);
    if (this.steps.chip !== chip || now > this.steps.until) this.steps = { chip, times: [], until: now };
    for (let back = FIRST_LOOK_BACK, until = now; known() === undefined && until > start; back *= 16) {
      const from = Math.max(start, now - back);
      const scout = await replay(await this.build(), from, progress);
      const times: Time[] = [];
      scout.sim.on(scout.probes.target(chip).steps('Going back'), () => {
        if (times.push(scout.now) > 2 * STEPS_KEPT) times.splice(0, STEPS_KEPT);
      });
      await replay(scout, until, progress);
      this.steps = { chip, times, until: now };
      until = from;
    }
    return known() ?? start;
  }

  async show(name: string, progress: Progress): Promise<void> {
    const { traces } = this;
    const id = idOf(channelNamed(this.run.probes, name));
    if (traces.tracks.has(id) || traces.reveal(id)) return;
    const track = traces.create(this.run.probes, id);
    const scout = await this.build();
    traces.record(scout.probes, track);
    await replay(scout, this.end, progress);
    track.until = this.end;
    traces.tracks.set(id, track);
    this.recordings.set(id, traces.record(this.run.probes, track));
  }

  /** Shows the first of some equal channels, unless one is shown. It has no past, for a replay would hold up the board. */
  showFromNow(ids: readonly string[]): void {
    const { traces } = this;
    const { probes } = this.run;
    const id = ids.find((each) => probes.channels.has(each));
    if (id === undefined || ids.some((each) => traces.tracks.has(each)) || traces.reveal(id)) return;
    const track = traces.create(probes, id);
    traces.tracks.set(id, track);
    this.recordings.set(id, traces.record(probes, track));
    traces.reached(this.end);
  }

  hide(id: string): void {
    this.recordings.get(id)?.unsubscribe();
    this.traces.tracks.delete(id);
  }

  private async replayTo(time: Time, followsCalls: boolean, progress: Progress): Promise<void> {
    const run = await this.build();
    this.moveTo(await replay(run.followCalls(followsCalls), time, progress));
  }

  /** The tracks are complete up to the end, so a replay needs no probes until it has arrived. */
  private moveTo(run: Run): void {
    const { traces } = this;
    for (const recording of this.recordings.values()) recording.unsubscribe();
    this.run = run;
    this.recordings = new Map(traces.recorded.map((track) => [track.id, traces.record(run.probes, track)]));
  }
}

async function replay(run: Run, to: Time, progress: Progress): Promise<Run> {
  for (await run.advance(to); run.now < to && run.error === undefined; await run.advance(to)) {
    await progress(run.now / to);
  }
  return run;
}
