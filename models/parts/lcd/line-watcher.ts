import { ms, type Alarm, type Clock, type Pin, type Scope, type Signal, type Waveform } from 'pinwave';
import { isWaveform, type Scan, type Source, type DriveInterval } from './interval';

/** A slower cycle is followed step by step, because half of it can already count as d.c. */
const LONGEST_CYCLE = ms(200);

/** Cuts what happens on some pins into intervals: whole waveforms where it can, single steps where it cannot. */
export class LineWatcher {
  private readonly sources: Source[];
  private readonly alarms = new Map<Clock, Alarm>();
  private readonly changes: Signal<object>;

  constructor(
    private readonly owner: Scope,
    pins: readonly Pin[],
    onInterval: (interval: DriveInterval) => void,
  ) {
    this.sources = pins.map(() => undefined);
    // A signal gathers all the lines that change in one delta cycle. Tracers pass over one that holds objects.
    this.changes = owner.signal('changes', {});
    owner.on(this.changes.value$, () => onInterval(this.cut()));
    pins.forEach((pin, line) =>
      owner.on(pin.source$, (source) => {
        this.sources[line] = source;
        this.disturb();
      }),
    );
  }

  private disturb(): void {
    this.changes.write({});
  }

  private cut(): DriveInterval {
    const start = this.owner.now();
    const scan = this.findScan(start);
    const sources = scan ? this.sources.slice() : this.sources.map((source) => this.stepOf(source));
    return { start, sources, scan };
  }

  private findScan(now: number): Scan | undefined {
    let first: Waveform | undefined;
    for (const source of this.sources) {
      if (!isWaveform(source)) continue;
      first ??= source;
      if (source.clock !== first.clock || source.steps.length !== first.steps.length) return undefined;
    }
    if (!first) return undefined;
    const { clock, steps } = first;
    const period = 1e9 / clock.frequency;
    const firstCount = clock.count;
    const firstTick = clock.timeOf(firstCount + 1) - period;
    if (period * steps.length > LONGEST_CYCLE || firstTick > now + 1) return undefined;
    this.alarmOf(clock).cancel();
    return { steps: steps.length, period, firstCount, firstTick };
  }

  /** The drive in force, which holds until its clock's next tick. */
  private stepOf(source: Source): Source {
    if (!isWaveform(source)) return source;
    const { clock, steps } = source;
    this.alarmOf(clock).after(1);
    return steps[clock.count % steps.length];
  }

  private alarmOf(clock: Clock): Alarm {
    let alarm = this.alarms.get(clock);
    if (!alarm) {
      this.alarms.set(clock, (alarm = clock.alarm(this.owner, () => this.disturb())));
      this.owner.on(clock.retime$, () => this.disturb());
    }
    return alarm;
  }
}
