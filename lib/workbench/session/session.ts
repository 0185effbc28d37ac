import { Subscription } from 'rxjs';
import { messageOf, PinwaveError } from '../../kernel/errors';
import type { BoardInfo, BoardState, Command, ControlCommand, Reply, Seen, Update } from '../protocol';
import { rest } from '../rest';
import type { BoardSource } from './board-source';
import { Debugger, type SavedStops } from './debugger';
import { Pace } from './pace';
import { scenarioOf } from './scenario';
import { Timeline, type Progress } from './timeline';
import { vcdOf } from './vcd';
import { callOf } from './controls';

/** What the user has arranged, which is kept when the board is loaded again. */
export interface Setup {
  readonly running: boolean;
  readonly flatOut: boolean;
  /** Absent until the user has chosen. */
  readonly traces?: readonly string[];
  readonly stops: readonly SavedStops[];
}

const SAMPLES_PER_UPDATE = 250_000;
/** In real milliseconds, when the board is ahead of the clock. */
const REST = 10;

/** A board under a user's control. Commands and slices of time take turns. */
export class Session {
  private readonly debuggers: readonly Debugger[];
  private flatOut: boolean;
  private chosenTraces: boolean;
  private note = '';
  private stoppedBy: BoardState['stoppedBy'];
  /** Present while time passes. `step` is the chip whose next step ends that. */
  private going: { readonly pace: Pace; readonly step?: number } | undefined;
  private armed = new Subscription();
  private replaying: { share: number; cancelled: boolean } | undefined;
  private turns: Promise<unknown> = Promise.resolve();

  private constructor(
    private readonly source: BoardSource,
    private readonly changed: () => void,
    private readonly board: BoardInfo,
    private timeline: Timeline,
    setup: Setup,
  ) {
    this.flatOut = setup.flatOut;
    this.chosenTraces = setup.traces !== undefined;
    this.debuggers = this.probes.targets.map((target, n) => new Debugger(target, setup.stops[n]));
    if (setup.running) this.go();
  }

  static async open(source: BoardSource, setup: Setup, changed: () => void) {
    const timeline = await Timeline.begin(source, setup.traces);
    const board = await timeline.run.probes.describe(source.name);
    return new Session(source, changed, board, timeline, setup);
  }

  get probes() {
    return this.timeline.run.probes;
  }

  get setup(): Setup {
    return {
      running: this.going !== undefined,
      flatOut: this.flatOut,
      traces: this.chosenTraces ? [...this.timeline.traces.tracks.keys()] : undefined,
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
    if (this.going) this.timeline.run.cutShort();
    try {
      return { text: await this.inTurn(() => this.execute(command)) };
    } catch (error) {
      return { error: messageOf(this.source.explain(error)) };
    }
  }

  private state(): BoardState {
    const { timeline, going, replaying, probes } = this;
    const progress = replaying && `Replaying: ${Math.floor(100 * replaying.share)} %`;
    const doing = going?.step === undefined ? going?.pace.description : 'Waiting for the next instruction';
    return {
      time: timeline.run.now,
      end: timeline.end,
      activity: replaying ? 'replaying' : going ? 'running' : 'paused',
      flatOut: this.flatOut,
      note: progress ?? doing ?? this.note,
      stoppedBy: this.stoppedBy,
      error: timeline.run.error,
      ...probes.readings,
      chips: this.debuggers.map((each, n) => each.read(probes.target(n))),
      ...timeline.findings,
    };
  }

  private async execute(command: Command): Promise<string | undefined> {
    const { timeline, source } = this;
    switch (command.type) {
      case 'scenario':
        return scenarioOf(source, timeline.run);
      case 'vcd':
        return vcdOf(this.probes, [...timeline.traces.tracks.values()], timeline.end);
      case 'run':
        this.go();
        break;
      case 'step':
        this.probes.target(command.chip).steps('A step');
        this.go(command.chip);
        await this.slice();
        break;
      case 'pause':
        this.stop('');
        break;
      case 'speed':
        this.flatOut = command.flatOut === true;
        break;
      case 'reset':
        this.timeline = await Timeline.begin(source, this.setup.traces);
        if (this.going) this.go();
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
        if (command.shown) await this.replay((progress) => timeline.show(command.id, progress));
        else timeline.hide(command.id);
        break;
      case 'control':
        await this.control(command);
        break;
      case 'breakpoint':
      case 'watchpoint':
      case 'memory': {
        const target = this.probes.target(command.chip);
        this.debuggers[command.chip].execute(target, command);
        if (this.going) this.arm();
        break;
      }
      default:
        throw new PinwaveError('There is no such command');
    }
    return undefined;
  }

  private control(command: ControlCommand): Promise<void> {
    if (this.timeline.run.error) throw new PinwaveError('The board has failed: reset it, or go back');
    const view = this.probes.parts.find(({ path }) => path === command.part)?.view;
    return this.timeline.act(command.part, callOf(view, command));
  }

  private inTurn<T>(work: () => Promise<T>): Promise<T> {
    const done = this.turns.then(work).finally(this.changed);
    this.turns = done.catch(() => undefined);
    return done;
  }

  private go(step?: number): void {
    this.stoppedBy = undefined;
    const going = (this.going = { pace: new Pace(this.timeline.run.now), step });
    this.arm();
    const keepGoing = async () => {
      for (await rest(0); this.going === going;) await rest(await this.inTurn(() => this.slice()));
    };
    void keepGoing();
  }

  private arm(): void {
    const { run } = this.timeline;
    this.armed.unsubscribe();
    this.armed = new Subscription();
    run.probes.targets.forEach((target, n) => {
      this.armed.add(this.debuggers[n].arm(target, (reason) => this.stopFor(n, reason)));
      if (n === this.going?.step) this.armed.add(run.sim.on(target.steps('A step'), () => run.halt('')));
    });
  }

  /** Of several stops in one instant, the first counts. */
  private stopFor(chip: number, reason: string): void {
    const { run } = this.timeline;
    if (run.halt(reason)) this.stoppedBy = { chip, time: run.now };
  }

  private stop(note: string): void {
    this.going = undefined;
    this.note = note;
    this.armed.unsubscribe();
  }

  /** Gives how long to rest afterwards. */
  private async slice(): Promise<number> {
    const { going, timeline } = this;
    if (!going) return 0;
    const due = going.pace.due(timeline.run.now, this.flatOut || going.step !== undefined);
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
