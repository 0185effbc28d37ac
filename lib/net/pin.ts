import type { Observable } from 'rxjs';
import type { Scope } from '../kernel/scope';
import { Emitter } from '../kernel/stream';
import { checkSource, DEFAULT_SUPPLY, type Drive, type Output, type Waveform } from './drive';
import { CMOS, Input, type Thresholds } from './input';

export interface PinOptions {
  /** 0.3 and 0.7 of the supply by default. */
  readonly thresholds?: Thresholds;
  /** Behind its logic high and low; 50 Ω by default. */
  readonly highOhms?: number;
  readonly lowOhms?: number;
  /** Writing 1 lets the net go. */
  readonly openDrain?: boolean;
  /** To the module's supply, whenever the pin lets the net go. */
  readonly pullUpOhms?: number;
  /** Traces show its voltage under this name; if that is the pin's own name, in place of its level. */
  readonly analogName?: string;
  /** Leaving it out of the netlist is no mistake. */
  readonly optional?: boolean;
}

const DRIVER_OHMS = 50;

/** Where a module meets a net: it drives, it senses, or both. */
export class Pin extends Input {
  /** @internal What the pin puts on its net. */
  source: Drive | Waveform | undefined = undefined;
  private written: Output = 'z';
  private supply = DEFAULT_SUPPLY;
  private readonly low: Drive;
  private high: Drive | undefined = undefined;
  private released: Drive | undefined = undefined;
  private readonly extraInputs: Input[] = [];
  private voltages: Emitter<number> | undefined = undefined;
  private announcedVolts = NaN;
  private sources: Emitter<Drive | Waveform | undefined> | undefined = undefined;
  private announcedSource: Drive | Waveform | undefined = undefined;

  /** @internal */
  constructor(
    owner: Scope,
    name: string,
    readonly options: PinOptions = {},
  ) {
    super(owner, owner.claimName(name), options.thresholds ?? CMOS);
    this.low = { volts: 0, ohms: options.lowOhms ?? DRIVER_OHMS };
    this.net.addPin(this);
    this.setSupply(DEFAULT_SUPPLY);
  }

  get connected(): boolean {
    return this.net.pins.length > 1;
  }

  /** What was last written. */
  get output(): Output {
    return this.written;
  }

  /** NaN while the net floats. */
  get volts(): number {
    this.net.refresh();
    return this.net.volts;
  }

  /** The present voltage, then each new one. */
  get volts$(): Observable<number> {
    return (this.voltages ??= this.stream('a voltage', () => this.greetVolts()));
  }

  /**
   * What the net's drivers amount to, now and at each change; undefined while it floats. A waveform that
   * has the net to itself comes as one value, so a part that can use it whole pays nothing for its edges.
   */
  get source$(): Observable<Drive | Waveform | undefined> {
    return (this.sources ??= new Emitter(this.owner, `a drive on ${this.path}`, {
      current: () => (this.announcedSource = this.net.source),
    }));
  }

  /** Takes effect in the next delta cycle, together with the net's other drivers. */
  write(output: Output): void {
    const source = output === 0 ? this.low : output === 1 ? this.high : this.sourceOf(output);
    this.written = output;
    if (source === this.source) return;
    this.source = source;
    this.net.invalidate();
  }

  /** A second input on the same pin, with thresholds of its own. */
  input(thresholds: Thresholds): Input {
    const input = new Input(this.owner, this.name, thresholds, this.net);
    input.scale(this.supply);
    this.extraInputs.push(input);
    return input;
  }

  /** @internal */
  override get watched(): boolean {
    return super.watched || this.voltages?.watched === true;
  }

  /** @internal */
  setSupply(volts: number): void {
    const { highOhms = DRIVER_OHMS, openDrain, pullUpOhms } = this.options;
    this.supply = volts;
    this.released = pullUpOhms === undefined ? undefined : { volts, ohms: pullUpOhms };
    this.high = openDrain ? this.released : { volts, ohms: highOhms };
    for (const drive of [this.low, this.high, this.released]) if (drive) checkSource(drive, this.path);
    for (const input of [this, ...this.extraInputs]) input.scale(volts);
    this.write(this.written);
    this.net.invalidate();
  }

  /** @internal */
  announceAnalog(): void {
    const { voltages, sources, net } = this;
    if (voltages !== undefined && !Object.is(net.volts, this.announcedVolts)) {
      voltages.emit((this.announcedVolts = net.volts));
    }
    if (sources !== undefined && net.source !== this.announcedSource) {
      sources.emit((this.announcedSource = net.source));
    }
  }

  private greetVolts(): number {
    const { volts } = this;
    if (!this.net.queued) this.announcedVolts = volts;
    return volts;
  }

  private sourceOf(output: 'z' | Drive | Waveform): Drive | Waveform | undefined {
    if (output === 'z') return this.released;
    checkSource(output, this.path);
    return output;
  }
}
