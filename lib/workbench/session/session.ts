import { Subscription } from 'rxjs';
import { messageOf, PinwaveError } from '../../kernel/errors';
import { END_OF_TIME, ms, type Time } from '../../kernel/time';
import type { ChipState } from '../debug-protocol';
import type { BoardInfo, BoardState, Command, ControlCommand, Reply, Seen, Update } from '../protocol';
import { rest } from '../rest';
import type { BoardSource } from './board-source';
import { CallTracker } from './call-tracker';
import { channelNamed, idOf } from './channels';
import { ChipStimulus } from './chip-stimulus';
import { callOf } from './controls';
import { Debugger, type SavedStops } from './debugger';
import { levelChannelsOf } from './first-traces';
import { withoutFolders } from './listing';
import { Pace } from './pace';
import { scenarioOf } from './scenario';
import { Stepper } from './stepper';
import { Timeline, type Progress } from './timeline';
import { completionsOf } from './variables';
import { vcdOf } from './vcd';

/** What the user has arranged, which is kept when the board is loaded again. */
export interface Setup {
  readonly running: boolean;
  readonly flatOut: boolean;
  /** Absent until the user has chosen. */
  readonly traces?: readonly string[];
  /** Likewise. */
  readonly followsCalls?: boolean;
  readonly stops: readonly SavedStops[];
}

/** A step that is under way. Without a stepper, the chip's next instruction or handler's entry ends it. */
interface Stepping {
  readonly chip: number;
  readonly stepper?: Stepper;
  readonly description: string;
  /** Up to this time the board runs flat out, whatever its speed. */
  readonly hurryUntil: Time;
}

const SAMPLES_PER_UPDATE = 250_000;
/** In real milliseconds, when the board is ahead of the clock. */
const REST = 10;
/** A step into, over or out that is no longer than this does not wait for real time. */
const SHORT_STEP = ms(50);

/** A board under a user's control. Commands and slices of time take turns. */
export class Session {
  private readonly debuggers: readonly Debugger[];
  private flatOut: boolean;
  private chosenTraces: boolean;
  private followsCalls: boolean | undefined;
  private note = '';
  private stoppedBy: BoardState['stoppedBy'];
  /** Present while time passes. */
  private running: { readonly pace: Pace; readonly step?: Stepping } | undefined;
  private armed = new Subscription();
  private replaying: { share: number; cancelled: boolean } | undefined;
  private queue: Promise<unknown> = Promise.resolve();

  private constructor(
    private readonly source: BoardSource,
    private readonly changed: () => void,
    private readonly board: BoardInfo,
    private timeline: Timeline,
    setup: Setup,
  ) {
    this.flatOut = setup.flatOut;
    this.chosenTraces = setup.traces !== undefined;
    this.followsCalls = setup.followsCalls;
    this.debuggers = this.probes.targets.map((target, n) => new Debugger(target, setup.stops[n]));
    if (setup.running) this.resume();
  }

  static async open(source: BoardSource, setup: Setup, changed: () => void) {
    const timeline = await Timeline.begin(source, setup.traces, setup.followsCalls);
    const { probes } = timeline.run;
    const board = await probes.describe(source.name);
    const chips = board.chips.map((chip, n) => ({ ...chip, variableNames: completionsOf(probes.target(n)) }));
    return new Session(source, changed, { ...board, chips }, timeline, setup);
  }

  get probes() {
    return this.timeline.run.probes;
  }

  get setup(): Setup {
    return {
      running: this.running !== undefined,
      flatOut: this.flatOut,
      traces: this.chosenTraces ? [...this.timeline.traces.tracks.keys()] : undefined,
      followsCalls: this.followsCalls,
      stops: this.debuggers.map((each, n) => each.save(this.probes.target(n))),
    };
  }

  /** For a page that has seen this much of this board; `undefined` if it has seen none. */
  update(seen?: Seen): Pick<Update, 'board' | 'state' | 'tracks'> {
    // A long slice lets the event loop turn, between two instants.
    this.timeline.catchUp();
    const tracks = this.timeline.traces.chunksAfter(seen?.tracks ?? [], SAMPLES_PER_UPDATE);
    return { board: seen ? undefined : this.board, state: this.state(), tracks };
  }

  async command(command: Command): Promise<Reply> {
    if (this.replaying && ['pause', 'reset'].includes(command.type)) this.replaying.cancelled = true;
    if (this.running) this.timeline.run.cutShort();
    try {
      return { text: await this.enqueue(() => this.execute(command)) };
    } catch (error) {
      return { error: withoutFolders(this.probes.targets, messageOf(this.source.explain(error))) };
    }
  }

  private state(): BoardState {
    const { timeline, running, replaying, probes } = this;
    const progress = replaying && `Replaying: ${Math.floor(100 * replaying.share)} %`;
    const doing = running?.step?.description ?? running?.pace.description;
    return {
      time: timeline.run.now,
      end: timeline.end,
      activity: replaying ? 'replaying' : running ? 'running' : 'paused',
      flatOut: this.flatOut,
      note: progress ?? doing ?? this.note,
      stoppedBy: this.stoppedBy,
      error: timeline.run.error,
      ...probes.readings,
      chips: this.debuggers.map((_, n) => this.chipState(n)),
      ...timeline.findings,
    };
  }

  private chipState(chip: number): ChipState {
    const { run } = this.timeline;
    const callStack = run.callStacks[chip]?.read();
    return { ...this.debuggers[chip].read(run.probes.target(chip)), callStack };
  }

  private async execute(command: Command): Promise<string | undefined> {
    const { timeline, source } = this;
    switch (command.type) {
      case 'scenario':
        return scenarioOf(source, timeline.run);
      case 'vcd':
        return vcdOf(this.probes, [...timeline.traces.tracks.values()], timeline.end);
      case 'run':
        this.resume();
        break;
      case 'step':
        this.probes.target(command.chip).steps('A step');
        this.resume({
          chip: command.chip,
          description: 'Waiting for the next instruction',
          hurryUntil: END_OF_TIME,
        });
        await this.slice();
        break;
      case 'into':
      case 'over':
      case 'out':
        await this.stepBy(command.type, command.chip);
        break;
      case 'calls':
        await this.followCalls(command.follow === true);
        break;
      case 'pause':
        this.stop('');
        break;
      case 'speed':
        this.flatOut = command.flatOut === true;
        break;
      case 'reset':
        this.timeline = await Timeline.begin(
          source,
          this.setup.traces,
          this.followsCalls,
          timeline.traces.successor(),
        );
        if (this.running && !this.running.step) this.resume();
        else this.stop('');
        break;
      case 'back':
        this.probes.target(command.chip).steps('Going back');
        this.stop('');
        await this.replay(async (progress) =>
          timeline.seek(await timeline.previousStep(command.chip, progress), progress),
        );
        break;
      case 'seek':
        if (!Number.isFinite(command.time)) throw new PinwaveError('A time must be a number');
        this.stop('');
        await this.replay((progress) => timeline.seek(command.time, progress));
        break;
      case 'trace':
        this.chosenTraces = true;
        if (!command.shown) timeline.hide(command.id);
        else {
          await this.replay((progress) => timeline.show(command.id, progress));
          return idOf(channelNamed(this.probes, command.id));
        }
        break;
      case 'control':
        await this.control(command);
        break;
      case 'breakpoint':
      case 'watchpoint':
      case 'variable':
      case 'memory': {
        const target = this.probes.target(command.chip);
        const warning = this.debuggers[command.chip].execute(target, command);
        if (this.running) this.arm();
        return warning;
      }
      default:
        throw new PinwaveError('There is no such command');
    }
    return undefined;
  }

  private async stepBy(kind: 'into' | 'over' | 'out', chip: number): Promise<void> {
    const { timeline } = this;
    this.probes.target(chip).steps(`Stepping ${kind}`);
    // A key that is held down must not start a new step from deep inside the call that is being stepped over.
    if (this.running?.step?.stepper) return;
    if (kind === 'out' && !timeline.run.callStacks[chip]) await this.followCalls(true);
    const { run } = timeline;
    const target = run.probes.target(chip);
    const stepper = new Stepper(target, run.callStacks[chip]?.fork() ?? new CallTracker(target), kind);
    this.resume({ chip, stepper, description: `Stepping ${kind}`, hurryUntil: run.now + SHORT_STEP });
    await this.slice();
  }

  private async followCalls(follow: boolean): Promise<void> {
    if (this.running) this.stop('');
    await this.replay((progress) => this.timeline.followCalls(follow, progress));
    this.followsCalls = follow;
  }

  private async control(command: ControlCommand): Promise<void> {
    if (this.timeline.run.error) throw new PinwaveError('The board has failed: reset it, or go back');
    const view = this.probes.parts.find(({ path }) => path === command.part)?.view;
    const call = callOf(view, command);
    await this.timeline.act(command.part, call);
    const pin = ChipStimulus.of(this.probes.part(command.part)).pinSetBy(call);
    if (pin) this.timeline.showFromNow(levelChannelsOf(pin));
  }

  private enqueue<T>(work: () => Promise<T>): Promise<T> {
    const done = this.queue.then(work).finally(this.changed);
    this.queue = done.catch(() => undefined);
    return done;
  }

  private resume(step?: Stepping): void {
    this.stoppedBy = undefined;
    const running = (this.running = { pace: new Pace(this.timeline.run.now), step });
    this.arm();
    const loop = async () => {
      for (await rest(0); this.running === running;) await rest(await this.enqueue(() => this.slice()));
    };
    void loop();
  }

  private arm(): void {
    const { run } = this.timeline;
    this.armed.unsubscribe();
    this.armed = new Subscription();
    run.probes.targets.forEach((target, n) => {
      this.armed.add(this.debuggers[n].arm(target, (reason) => this.stopFor(n, reason)));
    });
    const step = this.running?.step;
    if (!step) return;
    const listening = run.sim.on(run.probes.target(step.chip).steps('A step'), (finished) => {
      const note = step.stepper ? step.stepper.stepped(finished) : '';
      if (note !== undefined) run.halt(note);
    });
    this.armed.add(listening);
  }

  /** Of several stops in one instant, the first counts. */
  private stopFor(chip: number, reason: string): void {
    const { run } = this.timeline;
    if (run.halt(reason)) this.stoppedBy = { chip, time: run.now };
  }

  private stop(note: string): void {
    this.running = undefined;
    this.note = note;
    this.armed.unsubscribe();
  }

  /** Gives how long to rest afterwards. */
  private async slice(): Promise<number> {
    const { running, timeline } = this;
    if (!running) return 0;
    const due = Math.max(running.pace.due(timeline.run.now, this.flatOut), running.step?.hurryUntil ?? 0);
    const halt = await timeline.advance(due);
    if (halt !== undefined || timeline.run.error) this.stop(halt ?? '');
    return timeline.run.now >= due ? REST : 0;
  }

  private async replay(work: (progress: Progress) => Promise<void>): Promise<void> {
    const replaying = (this.replaying = { share: 0, cancelled: false });
    try {
      await work(async (share) => {
        replaying.share = share;
        this.changed();
        await rest(0);
        if (replaying.cancelled) throw new PinwaveError('The replay was called off');
      });
    } finally {
      this.replaying = undefined;
    }
  }
}
