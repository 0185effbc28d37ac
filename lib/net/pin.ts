import type { Observable } from 'rxjs';
import type { Scope } from '../kernel/scope';
import { Emitter } from '../kernel/stream';
import { currentOf } from './currents';
import { checkSource, DEFAULT_SUPPLY, sameSource, type Drive, type Output, type Waveform } from './drive';
import { Input, type Bit } from './input';
import { checkPinOptions, checkThresholds, type PinOptions, type Thresholds } from './pin-options';
import { Pulser } from './pulser';
import { checkPulses, isPulses, type Pulses } from './pulses';
import type { Element } from './solver/elements';
import { Overvoltage } from './watchers/overvoltage';

const DRIVER_OHMS = 50;

/** What a part's supply pins make of its other pins. */
export interface Rails {
  /** Undefined while that pin is left open. */
  readonly supply: number | undefined;
  readonly ground: number;
  readonly powered: boolean;
}

const OPEN_RAILS: Rails = { supply: undefined, ground: 0, powered: true };

/** Where a module meets a net: it drives, it senses, or both. */
export class Pin extends Input {
  /** @internal What the pin puts on its net. */
  source: Drive | Waveform | undefined = undefined;
  /** @internal The elements that end here, or that its voltage steers. */
  readonly elements: Element[] = [];
  /** @internal While it is given `Pulses`. */
  pulser: Pulser | undefined = undefined;
  /** @internal Options come in many shapes, which makes them slow to read at each edge. */
  readonly forcing: boolean;
  private written: Output = 'z';
  private hasPulledLow = false;
  private overvoltage: Overvoltage | undefined = undefined;
  /** What its module's `setSupply` said. */
  private nominalSupply = NaN;
  private rails = OPEN_RAILS;
  private low: Drive | undefined = undefined;
  private unknown: Drive | undefined = undefined;
  private high: Drive | undefined = undefined;
  private released: Drive | undefined = undefined;
  private readonly extraInputs: Input[] = [];
  private voltages: Emitter<number> | undefined = undefined;
  private announcedVolts = NaN;
  private sources: Emitter<Drive | Waveform | undefined> | undefined = undefined;
  private announcedSource: Drive | Waveform | undefined = undefined;
  private outputs: Emitter<Output> | undefined = undefined;

  /** @internal */
  constructor(
    owner: Scope,
    name: string,
    /** Those that it was made with. */
    readonly options: PinOptions = {},
    supply = DEFAULT_SUPPLY,
  ) {
    super(owner, owner.claimName(name), checkPinOptions(owner.pathOf(name), options));
    this.pin = this;
    this.forcing = options.forcing === true;
    this.net.addPin(this);
    if (options.onOvervoltage)
      this.addWatcher((this.overvoltage = new Overvoltage(this, options.onOvervoltage)));
    this.setSupply(supply);
  }

  /** Whether anything else is on its net, even a pull or a stimulus. */
  get connected(): boolean {
    return this.net.pins.length > 1;
  }

  /** What was last written. Of `Pulses`, it is the present level. */
  get output(): Output {
    this.pulser?.wake();
    return this.written;
  }

  /** NaN while the net floats. */
  get volts(): number {
    this.net.refresh();
    return this.net.volts;
  }

  /** Amperes out of the pin into its net; negative when it sinks. */
  get current(): number {
    for (const { pulser } of this.net.pins) pulser?.wake();
    return currentOf(this);
  }

  /** The present voltage, then each new one. On a curve, that is one every 10 mV and the final value. */
  get volts$(): Observable<number> {
    this.heardInVolts = true;
    return (this.voltages ??= this.stream(
      'a voltage',
      () => this.volts,
      () => (this.announcedVolts = this.volts),
    ));
  }

  /**
   * What the net's drivers amount to, now and at each change; undefined while it floats. A waveform that
   * has the net to itself comes as one value, so a part that can use it whole pays nothing for its edges.
   * Among resistors and capacitors it is the voltage that the net is heading for, behind `resistanceTo()`.
   */
  get source$(): Observable<Drive | Waveform | undefined> {
    this.heardInVolts = true;
    return (this.sources ??= new Emitter(this.owner, `a drive on ${this.path}`, {
      current: () => this.net.equivalent(),
      watchedChanged: () => {
        this.announcedSource = this.net.equivalent();
        this.net.watchersChanged();
      },
    }));
  }

  /** @internal Each write that changes what the pin puts on its net, at once and whatever the net makes of it. */
  get output$(): Observable<Output> {
    const wake = () => this.pulser?.wake();
    // An edge that is due in this instant is written before a new listener comes.
    wake();
    return (this.outputs ??= new Emitter(this.owner, `an output of ${this.path}`, { watchedChanged: wake }));
  }

  /** The volts that appear at `other` for each ampere of direct current put into this pin. */
  resistanceTo(other: Pin = this): number {
    return this.net.resistanceTo(other.net);
  }

  /**
   * Takes effect in the next delta cycle, together with the net's other drivers. `x` drives half the supply, and is
   * unknown to each input on the net. `Pulses` go on until the next write.
   */
  write(output: Output | Pulses | 'x'): void {
    if (typeof output === 'number' && this.pulser === undefined) this.take(output, this.driveOf(output));
    else this.replacePulses(output);
  }

  /** @internal A write that lets the pin's pulses go on. */
  put(output: Output | 'x'): void {
    if (typeof output === 'number') this.take(output, this.driveOf(output));
    else if (output === 'x') this.put((this.unknown ??= this.unknownDrive()));
    else this.take(output, this.sourceOf(output));
  }

  /** @internal Takes a level of its pulses that the net has been told of in another way. */
  putPast(level: Bit): void {
    this.source = this.driveOf((this.written = level));
  }

  /** @internal What it puts on its net for a logic level. */
  driveOf(bit: number): Drive | undefined {
    if (bit === 0) {
      this.hasPulledLow = true;
      return this.low;
    }
    if (bit !== 1) checkSource(bit, this.path);
    return this.high;
  }

  /** A second input on the same pin, with thresholds of its own. */
  input(thresholds: Thresholds): Input {
    const input = new Input(this.owner, this.name, checkThresholds(this.path, thresholds), this.net);
    input.pin = this;
    this.fit(input);
    input.sense(this.volts, NaN);
    input.skipAnnouncement();
    this.extraInputs.push(input);
    return input;
  }

  /** @internal */
  override get watched(): boolean {
    return this.levelWatched || this.voltsWatched;
  }

  /** @internal */
  get voltsWatched(): boolean {
    return this.voltages?.watched === true;
  }

  /** @internal */
  get sourceWatched(): boolean {
    return this.sources?.watched === true;
  }

  /** @internal */
  get outputWatched(): boolean {
    return this.outputs?.watched === true;
  }

  /** @internal It is an input at present, and not the open drain of a bus that it takes turns on. */
  get onlyListens(): boolean {
    return typeof this.written !== 'number' && !(this.hasPulledLow && this.options.openDrain);
  }

  /** @internal The pin itself, and those made by `input`. */
  get inputs(): Input[] {
    return [this, ...this.extraInputs];
  }

  /** @internal */
  get supply(): number {
    return this.rails.supply ?? this.nominalSupply;
  }

  /** @internal */
  setSupply(volts: number): void {
    if (volts === this.nominalSupply) return;
    this.nominalSupply = volts;
    this.followSupply();
  }

  /** @internal */
  setRails(rails: Rails): void {
    this.rails = rails;
    this.followSupply();
  }

  /** @internal A pin that has its own `onOvervoltage` keeps that. */
  watchOvervoltage(watcher: Overvoltage): void {
    if (this.overvoltage !== undefined) return;
    watcher.setSupply(this.supply, this.rails.ground);
    this.addWatcher((this.overvoltage = watcher));
  }

  /** @internal */
  announceAnalog(): void {
    const { voltages, sources, net } = this;
    if (voltages !== undefined && !Object.is(net.volts, this.announcedVolts)) {
      voltages.emit((this.announcedVolts = net.volts));
    }
    if (sources?.watched) this.announceSource(sources);
  }

  private followSupply(): void {
    const { highOhms = DRIVER_OHMS, lowOhms = DRIVER_OHMS, openDrain, pullUpOhms } = this.options;
    this.net.refresh();
    const { supply: volts, written } = this;
    const { ground, powered } = this.rails;
    this.released = powered && pullUpOhms !== undefined ? { volts, ohms: pullUpOhms } : undefined;
    this.high = powered && !openDrain ? { volts, ohms: highOhms } : this.released;
    if (!powered) this.low = undefined;
    else if (this.low?.volts !== ground) this.low = { volts: ground, ohms: lowOhms };
    for (const input of this.inputs) this.fit(input);
    this.overvoltage?.setSupply(volts, ground);
    const wasUnknown = written === this.unknown;
    this.unknown = undefined;
    this.put(wasUnknown ? 'x' : written);
    this.net.invalidate();
  }

  private fit(input: Input): void {
    if (this.rails.powered) input.scale(this.supply, this.rails.ground);
    else input.powerOff();
  }

  private unknownDrive(): Drive {
    const volts = (this.supply + this.rails.ground) / 2;
    return { volts, ohms: this.options.highOhms ?? DRIVER_OHMS, unknown: true };
  }

  private announceSource(sources: Emitter<Drive | Waveform | undefined>): void {
    const source = this.net.equivalent();
    if (!sameSource(source, this.announcedSource)) sources.emit((this.announcedSource = source));
  }

  private take(output: Output, source: Drive | Waveform | undefined): void {
    this.written = output;
    if (source === this.source) return;
    this.source = source;
    this.net.invalidate();
    this.outputs?.emit(output);
  }

  private replacePulses(output: Output | Pulses | 'x'): void {
    if (isPulses(output)) {
      checkPulses(this.path, output);
      if (this.pulser?.clock === output.clock) return this.pulser.change(output);
    }
    this.pulser?.stop();
    this.pulser = undefined;
    if (isPulses(output)) this.pulser = new Pulser(this, output);
    else this.put(output);
  }

  private sourceOf(output: 'z' | Drive | Waveform): Drive | Waveform | undefined {
    if (output === 'z') return this.released;
    if (output !== this.unknown) checkSource(output, this.path);
    return this.rails.powered ? output : undefined;
  }
}
