import { Channel, RANK, type Kernel } from '../kernel/kernel';
import type { Scope } from '../kernel/scope';
import { Timer } from '../kernel/timer';
import { isWaveform, type Drive, type Waveform } from './drive';
import type { Input } from './input';
import type { Pin } from './pin';
import { combine, contenders, describeDrivers, stepOf } from './resolve';
import { WaveformFollower } from './waveform-follower';

/** Pins that are wired together. It resolves all of their drives into one voltage. */
export class Net extends Channel {
  readonly pins: Pin[] = [];
  readonly inputs: Input[] = [];
  /** NaN while it floats. */
  volts = NaN;
  source: Drive | Waveform | undefined = undefined;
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
    return this.follower !== undefined;
  }

  /** Whether each step of a waveform must be an event. */
  get watched(): boolean {
    return this.inputs.some((input) => input.watched);
  }

  /** The one source that the net amounts to. */
  equivalent(): Drive | Waveform | undefined {
    return this.source;
  }

  resistanceTo(other: Net): number {
    if (other !== this) return 0;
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
      list.splice(0, list.length, ...list.filter((input) => !inputs.includes(input)));
    }
    this.invalidate();
  }

  /** Takes over another net's pins, putting them at a place among its own. */
  absorb(other: Net, place = this.pins.length): void {
    if (other === this) return;
    other.refresh();
    // Until the next delta cycle, the pins that come over should not seem to float.
    if (Number.isNaN(this.volts)) this.volts = other.volts;
    this.pins.splice(place, 0, ...other.pins.splice(0));
    for (const input of other.inputs.splice(0)) this.addInput(input);
    other.invalidate();
  }

  invalidate(): void {
    this.kernel.requestUpdate(this);
  }

  /** Brings `volts` and the inputs up to now, where changes are worked out only when read. */
  refresh(): void {
    this.follower?.catchUp();
  }

  watchersChanged(): void {
    if (this.follower === undefined) return;
    this.refresh();
    this.invalidate();
  }

  sense(volts: number): void {
    this.volts = volts;
    const { inputs } = this;
    for (let i = 0; i < inputs.length; i++) inputs[i].sense(volts);
  }

  update(): boolean {
    this.refresh();
    const source = this.resolve();
    this.sense(source === undefined ? NaN : stepOf(source).volts);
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

  private announceVolts(): void {
    for (const pin of this.pins) pin.announceAnalog();
  }

  protected resolve(): Drive | Waveform | undefined {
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
    if (periodic || this.follower !== undefined) this.followWaveforms();
    return source;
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
    if (drivers.length > 0) this.owner.report('contention', `Outputs fight: ${describeDrivers(drivers)}`);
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
