import type { Duration, Pin, Power, Time, Timer } from 'pinwave';
import { BUS_PROTOCOL, LONG_AGO, TimingChecks } from '../serial/bus-checks';

export interface BusPins {
  readonly RS: Pin;
  readonly RW: Pin;
  readonly E: Pin;
  readonly DB: readonly Pin[];
}

/** What stands behind the bus. `isData` is the level of RS. */
export interface BusClient {
  eightBits(): boolean;
  /** `time` is when the byte, or its first half, came. */
  write(isData: boolean, byte: number, time: Time): void;
  peek(isData: boolean): number;
  dataRead(time: Time): void;
}

const AT_5_V = {
  cycle: 500,
  high: 230,
  addressSetup: 40,
  addressHold: 10,
  dataSetup: 80,
  dataHold: 10,
  delay: 160,
};
const AT_3_V = {
  cycle: 1000,
  high: 450,
  addressSetup: 60,
  addressHold: 20,
  dataSetup: 195,
  dataHold: 10,
  delay: 360,
};
/** The nibble with which a driver brings the bus into step. */
const WAKE_UP = 0b0011;

/** The HD44780's parallel bus: pulses of E, their timing, and the two halves of a byte on four lines. */
export class Bus {
  readonly #pins: BusPins;
  readonly #power: Power;
  readonly #client: BusClient;
  readonly #checks: TimingChecks;
  readonly #outputReady: Timer;
  readonly #last = { rise: LONG_AGO, fall: LONG_AGO };
  readonly #changed = new Map<Pin, number>();
  /** E has risen from a low. */
  #enabled = false;
  #driving = false;
  /** The data lines that the last write used. */
  #lines: readonly Pin[] = [];
  #firstHalf: { kind: string; bits: number; time: Time } | undefined;

  constructor(pins: BusPins, power: Power, client: BusClient) {
    const { RS, RW, E, DB } = (this.#pins = pins);
    const part = E.owner;
    this.#power = power;
    this.#client = client;
    this.#checks = new TimingChecks(part);
    this.#outputReady = part.timer(() => {
      this.#driving = true;
      this.refresh();
    });
    let hasBeenLow = false;
    part.on(E.level$, (level) => (hasBeenLow ||= level === 0));
    part.on(E.rise$, () => hasBeenLow && this.#rise());
    part.on(E.fall$, () => (this.#enabled || this.#holdsFunctionSet) && this.#fall());
    for (const pin of [RS, RW]) part.on(pin.edge$, () => this.#addressEdge(pin));
    for (const pin of DB) part.on(pin.edge$, () => this.#dataEdge(pin));
    part.on(power.powered$, () => {
      hasBeenLow = E.level === 0;
      this.#firstHalf = undefined;
      this.#disable();
    });
  }

  /** Whether the second half of a byte is due. */
  get halfWay(): boolean {
    return this.#firstHalf !== undefined;
  }

  /** While E is high, a read follows what it reads. */
  refresh(): void {
    if (!this.#driving) return;
    const { RS, RW, DB } = this.#pins;
    const byte = this.#client.peek(RS.bit === 1) << (this.#firstHalf ? 4 : 0);
    const lowest = RW.bit === 0 ? 8 : this.#client.eightBits() ? 0 : 4;
    DB.forEach((pin, n) => pin.write(n < lowest ? 'z' : (byte >> n) & 1 ? 1 : 0));
  }

  get #limits(): Record<keyof typeof AT_5_V, Duration> {
    return this.#power.supplyVolts - this.#power.groundVolts >= 4.5 ? AT_5_V : AT_3_V;
  }

  /** E may be high from power-on until firmware takes it. That first fall counts only if it is plainly meant. */
  get #holdsFunctionSet(): boolean {
    const { RS, RW, DB } = this.#pins;
    return [RS, RW, DB[7], DB[6]].every((pin) => pin.level === 0) && DB[5].level === 1;
  }

  #checkSetup(pin: Pin, least: Duration, edge: string): void {
    const since = this.#changed.get(pin) ?? LONG_AGO;
    this.#checks.atLeast(
      least,
      since,
      `${pin.name.startsWith('DB') ? 'the data' : pin.name}'s setup before E ${edge}`,
    );
  }

  #rise(): void {
    const { RS, RW, E } = this.#pins;
    const { cycle, addressSetup, delay } = this.#limits;
    this.#checks.atLeast(cycle, this.#last.rise, "E's period");
    for (const pin of [RS, RW]) this.#checkSetup(pin, addressSetup, 'rises');
    this.#last.rise = E.owner.now();
    this.#enabled = true;
    if (RW.bit === 1) this.#outputReady.after(delay);
  }

  #fall(): void {
    const { RS, RW, E, DB } = this.#pins;
    const client = this.#client;
    this.#checks.atLeast(this.#limits.high, this.#last.rise, "E's high");
    this.#last.fall = E.owner.now();
    this.#disable();
    const [isData, reads] = [RS.read() === 1, RW.read() === 1];
    const kind = `${isData ? 'a data' : reads ? 'a status' : 'an instruction'} ${reads ? 'read' : 'write'}`;
    this.#lines = reads ? [] : DB.slice(client.eightBits() ? 0 : 4);
    for (const pin of this.#lines) this.#checkSetup(pin, this.#limits.dataSetup, 'falls');
    const bits = this.#lines.reduceRight((sum, pin) => 2 * sum + pin.read(), 0);
    const first = this.#firstHalf;
    this.#firstHalf = first || client.eightBits() ? undefined : { kind, bits, time: this.#last.fall };
    if (this.#firstHalf) return;
    if (first && first.kind !== kind && !(bits === WAKE_UP && !isData && first.kind === 'a data write')) {
      const fault = `${kind} follows half of ${first.kind}; on four lines, each byte takes two pulses of E`;
      E.owner.report(BUS_PROTOCOL, `${E.owner.path}: ${fault}`);
    }
    const time = first?.time ?? this.#last.fall;
    if (!reads) client.write(isData, first ? (first.bits << 4) | bits : bits, time);
    else if (isData) client.dataRead(time);
  }

  #disable(): void {
    if (this.#driving) for (const pin of this.#pins.DB) pin.write('z');
    this.#enabled = this.#driving = false;
    this.#outputReady.cancel();
  }

  #addressEdge(pin: Pin): void {
    const { owner, name } = pin;
    const { addressSetup, addressHold } = this.#limits;
    this.#changed.set(pin, owner.now());
    if (!this.#enabled)
      return this.#checks.atLeast(addressHold, this.#last.fall, `${name}'s hold after E falls`);
    if (this.#pins.E.level === 0)
      return this.#checks.atLeast(addressHold, owner.now(), `${name}'s hold after E falls`);
    if (owner.now() === this.#last.rise) return this.#checkSetup(pin, addressSetup, 'rises');
    this.#checks.once(
      `${name} changes while E is high; it must be steady from ${addressSetup} ns before E rises`,
    );
    this.#driving ||= this.#pins.RW.bit === 1;
    this.refresh();
  }

  #dataEdge(pin: Pin): void {
    this.#changed.set(pin, pin.owner.now());
    if (!this.#lines.includes(pin)) return;
    this.#checks.atLeast(this.#limits.dataHold, this.#last.fall, "the data's hold after E falls");
  }
}
