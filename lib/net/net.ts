import { declareDiagnostic } from '../kernel/diagnostic-kinds';
import { Channel, RANK, type Kernel } from '../kernel/kernel';
import type { Scope } from '../kernel/scope';
import { Timer } from '../kernel/timer';
import { DigitalCoast, drivesAround, type Coast } from './coast';
import { isWaveform, type Drive, type Waveform } from './drive';
import type { Input } from './input';
import type { Pin } from './pin';
import type { Pulser } from './pulser';
import { combine, contenders, describeDrivers, isUnknown, stepOf, STRONG_OHMS } from './resolve';
import { WaveformFollower } from './waveform-follower';

export const CONTENTION = declareDiagnostic({
  code: 'contention',
  source: 'Nets',
  cause:
    'Two drivers of at most 600 Ω differ by more than 1 V at the end of an instant, on one net or through switches of at most 1 Ω',
  effect: 'The net takes the voltage that results from their resistances',
});

export const hasJustPulsed = ({ pulser }: Pin): boolean => pulser?.justChanged === true;

/** Pins that are wired together. It resolves all of their drives into one voltage. */
export class Net extends Channel {
  readonly pins: Pin[] = [];
  readonly inputs: Input[] = [];
  /** NaN while it floats. */
  volts = NaN;
  source: Drive | Waveform | undefined = undefined;
  /** An output at `x` has the say, so that the voltage means nothing. */
  unknown = false;
  /** The pulses whose edges it is passing over. Whatever reads or changes the net wakes them first. */
  coasting: Pulser | undefined = undefined;
  protected readonly kernel: Kernel;
  private follower: WaveformFollower | undefined = undefined;
  private contentionCheck: Timer | undefined = undefined;

  constructor(readonly owner: Scope) {
    super();
    this.kernel = owner.kernel;
  }

  get path(): string {
    return this.pins[0]?.path ?? this.owner.path;
  }

  get drifting(): boolean {
    this.coasting?.wake();
    return this.follower !== undefined;
  }

  /** The same, but only up to the next edge of any pulses that reach it, which asking has made an event. */
  get driftsBeforeNextEdge(): boolean {
    return this.drifting;
  }

  /** Whether an edge of some pulses gets here in this very delta cycle. */
  get justPulsed(): boolean {
    return this.pins.some(hasJustPulsed);
  }

  /** Where the voltage is heading. */
  get finalVolts(): number {
    return this.volts;
  }

  /** Whether each step of a waveform must be an event. */
  get watched(): boolean {
    return this.inputs.some((input) => input.watched);
  }

  /** The one source that the net amounts to. */
  equivalent(): Drive | Waveform | undefined {
    this.coasting?.wake();
    return this.source;
  }

  resistanceTo(other: Net): number {
    if (other !== this) return 0;
    this.coasting?.wake();
    return this.source === undefined ? Infinity : stepOf(this.source).ohms;
  }

  addPin(pin: Pin): void {
    this.pins.push(pin);
  }

  addInput(input: Input): void {
    this.refresh();
    this.inputs.push(input);
    input.net = this;
    this.invalidate();
  }

  /** Gives up some inputs, and the pins among them. */
  remove(inputs: readonly Input[]): void {
    this.refresh();
    for (const list of [this.pins, this.inputs] as Input[][]) {
      for (const input of list.splice(0)) if (!inputs.includes(input)) list.push(input);
    }
    this.invalidate();
  }

  /** Takes over another net's pins, and puts them after its own or before. */
  absorb(other: Net, place: 'after' | 'before' = 'after'): void {
    if (other === this) return;
    this.refresh();
    other.refresh();
    // Until the next delta cycle, the pins that come over should not seem to float.
    if (Number.isNaN(this.volts)) this.volts = other.volts;
    const pins = place === 'after' ? [] : this.pins.splice(0);
    for (const pin of other.pins.splice(0).concat(pins)) this.addPin(pin);
    for (const input of other.inputs.splice(0)) this.addInput(input);
    other.invalidate();
  }

  invalidate(): void {
    this.coasting?.wake();
    this.kernel.requestUpdate(this);
  }

  /** A way to pass over the edges of one of its pins, unless they may have to be events. */
  coast(pin: Pin): Coast | undefined {
    this.refresh();
    if (this.queued || this.watched || this.pins.some(({ sourceWatched }) => sourceWatched)) return undefined;
    const drives = drivesAround(pin);
    return drives && new DigitalCoast(this, drives);
  }

  /** Brings `volts` and the inputs up to now, where changes are worked out only when read. */
  refresh(): void {
    this.coasting?.wake();
    this.follower?.catchUp();
  }

  /** As much of `refresh` as the inputs' levels and bits need. */
  refreshLevels(): void {
    this.refresh();
  }

  watchersChanged(): void {
    this.refresh();
    if (this.follower !== undefined) this.invalidate();
  }

  sense(volts: number): void {
    const { inputs, volts: before } = this;
    this.volts = volts;
    for (let i = 0; i < inputs.length; i++) inputs[i].sense(volts, before);
  }

  /** What is over is announced to nobody, and begins no pulse for a listener that has only just come. */
  sensePast(volts: number): void {
    this.volts = NaN;
    this.sense(volts);
    for (const input of this.inputs) input.skipAnnouncement();
  }

  update(): boolean {
    const drive = this.resolve();
    this.sense(drive === undefined ? NaN : drive.volts);
    return true;
  }

  announce(): void {
    const { inputs } = this;
    const { started } = this.kernel;
    let analog = false;
    for (let i = 0; i < inputs.length; i++) {
      const input = inputs[i];
      analog ||= input.heardInVolts;
      input.announce(started);
    }
    if (analog) this.announceVolts();
  }

  /** Takes on what its pins have written, and gives the drive that is in force. */
  resolve(): Drive | undefined {
    const { pins } = this;
    let drive: Drive | undefined;
    let drivers = 0;
    let strong = 0;
    // Most edges are made by one steady output, against pulls at most.
    for (let i = 0; i < pins.length; i++) {
      const { source } = pins[i];
      if (source === undefined) continue;
      if (isWaveform(source) || source.unknown) return this.resolveInFull();
      drive = source;
      drivers++;
      if (source.ohms <= STRONG_OHMS) strong++;
    }
    if (strong > 1 || this.follower !== undefined) return this.resolveInFull();
    this.unknown = false;
    return (this.source = drivers > 1 ? combine(pins) : drive);
  }

  protected announceVolts(): void {
    const { pins } = this;
    for (let i = 0; i < pins.length; i++) pins[i].announceAnalog();
  }

  private resolveInFull(): Drive | undefined {
    this.refresh();
    const { pins } = this;
    let source: Drive | Waveform | undefined;
    let drivers = 0;
    let periodic = false;
    for (let i = 0; i < pins.length; i++) {
      const driven = pins[i].source;
      if (driven === undefined) continue;
      source = driven;
      drivers++;
      periodic ||= isWaveform(driven);
    }
    if (drivers > 1) source = this.resolveSeveral();
    this.source = source;
    this.unknown = isUnknown(pins, source);
    if (periodic || this.follower !== undefined) this.followWaveforms();
    return source && stepOf(source);
  }

  private resolveSeveral(): Drive {
    // A hand-over between two drivers overlaps for some delta cycles; only what outlasts them is contention.
    if (contenders(this.pins).length > 0) {
      (this.contentionCheck ??= new Timer(this.owner, () => this.reportContention(), RANK.check)).after(0);
    }
    return combine(this.pins);
  }

  private reportContention(): void {
    const drivers = contenders(this.pins);
    if (drivers.length > 0) this.owner.report(CONTENTION, `Outputs fight: ${describeDrivers(drivers)}`);
  }

  private followWaveforms(): void {
    const alone = this.source && isWaveform(this.source) ? this.source : undefined;
    const waveforms = alone
      ? [alone]
      : this.pins.flatMap(({ source }) => (source && isWaveform(source) ? [source] : []));
    (this.follower ??= new WaveformFollower(this)).follow(waveforms, alone);
    if (waveforms.length === 0) this.follower = undefined;
  }
}
