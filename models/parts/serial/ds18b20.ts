import { skip, type Subscription } from 'rxjs';
import {
  checkOptions,
  checkValue,
  declareDiagnostic,
  formatTime,
  hex,
  Module,
  ms,
  option,
  Power,
  us,
} from 'pinwave';
import type { Bit, Duration, OptionRules, PartSummary, PartView, ReadonlySignal, Scope } from 'pinwave';
import { BUS_PROTOCOL, inHex } from './bus-checks';
import { InjectedFault } from './injected-fault';
import { bitsOf, OneWireTarget, receiveByte, withCrc, type Slots } from './one-wire-target';

/** The temperature, the ROM code and the tolerances of a `DS18B20`. */
export interface DS18B20Options {
  /** Its temperature at first, from -55 to 125; 25 °C by default. */
  readonly celsius?: number;
  /** The 48 bits between the family code and the CRC; by default they follow from the seed and the part's path. */
  readonly serial?: number;
  /** The resolution in bits that its EEPROM holds at first; 12 by default. */
  readonly resolution?: 9 | 10 | 11 | 12;
  /** When it samples a slot: from 15 µs for the fastest part to 60 µs for the slowest, and 30 µs by default. */
  readonly sampleTime?: Duration;
}

const RANGE = { min: -55, max: 125 };
const CELSIUS = option.number('degrees Celsius', RANGE);
const OPTIONS: OptionRules<DS18B20Options> = {
  celsius: CELSIUS,
  serial: option.whole({ min: 0, max: 2 ** 48 - 1 }),
  resolution: option.oneOf(9, 10, 11, 12),
  sampleTime: { ...option.whole({ min: us(15), max: us(60) }), expected: 'a time from us(15) to us(60)' },
};

const EARLY_READ = declareDiagnostic({
  code: 'conversion-not-ready',
  source: 'Parts',
  cause: "A DS18B20's scratchpad is read during a conversion",
  effect: 'The read returns the previous result, which is 85 °C after power-on',
});
const PARASITE_POWER = declareDiagnostic({
  code: 'parasite-power',
  source: 'Parts',
  cause: 'A DS18B20 on parasite power converts a temperature or writes its EEPROM without a strong pull-up',
  effect: 'The sensor restarts as at power-on, and reads 85 °C',
});

const FAMILY = 0x28;
const ROM = { read: 0x33, match: 0x55, skip: 0xcc, search: 0xf0, alarmSearch: 0xec };
const FUNCTION = { convert: 0x44, write: 0x4e, read: 0xbe, copy: 0x48, recall: 0xb8, readSupply: 0xb4 };
const RESERVED = [0xff, 0x0c, 0x10];
/** The temperature register counts sixteenths of a degree. */
const PER_DEGREE = 16;
const AT_POWER_ON = 85 * PER_DEGREE;
const TIMES = { conversion: ms(750), copy: ms(10), strongPullUp: us(10), discharge: us(960) };
const LEAST_VOLTS = 3;
const ACTIVE_AMPERES = 1.5e-3;

const configurationOf = (resolution: number) => ((resolution - 9) << 5) | 0x1f;
const signed = (byte: number) => (byte << 24) >> 24;

/** Maxim's 1-Wire thermometer. The bus needs a pull-up. With VDD on ground it takes its power from the bus. */
export class DS18B20 extends Module {
  readonly #power = new Power(this, { maxPinVolts: 6 });
  /** The bus line `DQ`, and the optional supply pins. With `VDD` on ground, the part runs on parasite power. */
  readonly pins = this.#power.addPins(
    {
      DQ: this.pin('DQ', {
        openDrain: true,
        thresholds: { low: 0.8, high: 2.2, inVolts: true, hysteresis: true },
      }),
      VDD: this.pin('VDD', {
        optional: true,
        passive: true,
        analogName: 'VDD',
        thresholds: { low: LEAST_VOLTS - 0.01, high: LEAST_VOLTS, inVolts: true },
      }),
    },
    ['VDD', 'GND'],
  );
  /**
   * The eight bytes of its ROM code in the order of the bus: 28H, the serial number from its lowest byte, and the
   * CRC.
   */
  readonly rom: readonly number[];
  readonly #busy = this.signal('busy', false);
  /** True during a conversion, and a copy to the EEPROM. */
  readonly busy: ReadonlySignal<boolean> = this.#busy;
  readonly #fault = new InjectedFault(this, 'no-presence', 'bad-crc');
  readonly #bus: OneWireTarget;
  readonly #done = this.timer(() => this.#finish());
  readonly #needsCurrent = this.timer(() => this.#drawFromBus());
  readonly #discharged = this.timer(() => this.#restart());
  #celsius = 0;
  #reading = AT_POWER_ON;
  /** TH, TL and the configuration, in the scratchpad and in the EEPROM. */
  #settings: number[];
  #saved: readonly number[];
  #alarm = false;
  #job: { readonly kind: 'conversion' | 'copy'; readonly takes: Duration } | undefined;
  #supplyWatch: Subscription | undefined;

  constructor(parent: Scope, name: string, options: DS18B20Options = {}) {
    super(parent, name);
    const {
      celsius = 25,
      serial = Math.floor(this.random() * 2 ** 32),
      resolution = 12,
      sampleTime = us(30),
    } = checkOptions(this, options, OPTIONS, DS18B20);
    this.celsius = celsius;
    this.rom = withCrc([FAMILY, ...[0, 1, 2, 3, 4, 5].map((n) => Math.floor(serial / 256 ** n) % 256)]);
    this.#saved = [75, 70, configurationOf(resolution)];
    this.#settings = [...this.#saved];
    const { DQ, VDD } = this.pins;
    this.#bus = new OneWireTarget(DQ, {
      sampleTime,
      transaction: () => this.#serve(),
      powered: () => this.#power.powered && !(VDD.connected && Number.isNaN(VDD.volts)),
      present: () => this.#fault.kind !== 'no-presence',
      reportFault: (fault) => this.#reportFault(fault),
    });
    for (const pin of [DQ, VDD]) this.on(pin.level$, () => this.#followSupply());
    this.on(this.#power.powered$, () => this.#restart());
  }

  /** The temperature of the part, which can be set at any time. A conversion samples it at its end. */
  get celsius(): number {
    return this.#celsius;
  }

  set celsius(celsius: number) {
    this.#celsius = checkValue(this, 'celsius', celsius, CELSIUS);
  }

  /** The nine bytes of its scratchpad, as a read gives them. */
  get scratchpad(): readonly number[] {
    const bytes = withCrc([
      this.#reading & 0xff,
      (this.#reading >> 8) & 0xff,
      ...this.#settings,
      ...RESERVED,
    ]);
    if (this.#fault.kind === 'bad-crc') bytes[bytes.length - 1] ^= 0xff;
    return bytes;
  }

  /**
   * With `'no-presence'` the part answers nothing from the next reset pulse on, and with `'bad-crc'` it inverts the CRC
   * of its scratchpad. `'none'` ends the fault.
   */
  injectFault(fault: 'no-presence' | 'bad-crc' | 'none'): void {
    this.#fault.kind = fault;
  }

  /** @internal */
  view(): PartView {
    const value = this.celsius;
    return this.#fault.addedTo({
      readings: [`reads ${this.#reading / PER_DEGREE} °C`, this.#job?.kind ?? 'idle'],
      controls: [{ kind: 'number', label: 'Temperature', value, unit: '°C', slider: RANGE, set: 'celsius' }],
    });
  }

  /** @internal */
  summary(): PartSummary {
    return {
      title: `is at ${Number(this.celsius.toFixed(4))} °C, and reads ${this.#reading / PER_DEGREE} °C`,
      lines: [`ROM ${this.rom.map((byte) => hex(byte, 2)).join(' ')}`],
    };
  }

  /** Gives snapshots its temperature and scratchpad. */
  override inspect(): Record<string, unknown> {
    return { celsius: this.celsius, scratchpad: this.scratchpad };
  }

  get #parasitic(): boolean {
    return this.pins.VDD.connected && this.pins.VDD.level !== 1;
  }

  get #resolution(): number {
    return 9 + (this.#settings[2] >> 5);
  }

  *#serve(): Slots {
    if (!(yield* this.#executeRomCommand())) return;
    yield* this.#executeFunction();
    // A controller that reads on gets ones, but one that writes has forgotten the reset.
    for (;;) yield { send: () => (this.#job ? 0 : 1) };
  }

  /** Returns whether the command has selected this part. */
  *#executeRomCommand(): Slots<boolean> {
    const command = yield* receiveByte();
    if (command === ROM.read) yield* this.#send(this.rom);
    if (command === ROM.read || command === ROM.skip) return true;
    if (command === ROM.alarmSearch && !this.#alarm) return false;
    if (!Object.values(ROM).includes(command)) {
      this.#reportFault(
        `${inHex(command)} is no ROM command; a reset is followed by one, such as Skip ROM, CCH`,
      );
      return false;
    }
    for (const bit of bitsOf(this.rom)) {
      if (command !== ROM.match) {
        yield { send: bit };
        yield { send: (1 - bit) as Bit };
      }
      if ((yield 'listen') !== bit) return false;
    }
    return true;
  }

  *#executeFunction(): Slots {
    const command = yield* receiveByte();
    if (command === FUNCTION.convert)
      this.#begin('conversion', TIMES.conversion / 2 ** (12 - this.#resolution));
    else if (command === FUNCTION.copy) this.#begin('copy', TIMES.copy);
    else if (command === FUNCTION.recall) this.#settings = [...this.#saved];
    else if (command === FUNCTION.write) yield* this.#writeScratchpad();
    else if (command === FUNCTION.read) yield* this.#readScratchpad();
    else if (command === FUNCTION.readSupply) for (;;) yield { send: this.#parasitic ? 0 : 1 };
    else this.#reportFault(`${inHex(command)} is no function command`);
  }

  *#writeScratchpad(): Slots {
    let count = 0;
    try {
      for (; count < 3; count++) {
        const byte = yield* receiveByte();
        this.#settings[count] = count === 2 ? (byte & 0x60) | 0x1f : byte;
      }
    } finally {
      if (count < 3) this.#reportFault(`a reset comes after ${count} of the 3 bytes of Write Scratchpad`);
    }
  }

  *#readScratchpad(): Slots {
    if (this.#job?.kind === 'conversion') {
      const takes = `at ${this.#resolution} bits takes ${formatTime(this.#job.takes)}`;
      this.report(EARLY_READ, `${this.path} is read during a conversion, which ${takes}`);
    }
    yield* this.#send(this.scratchpad);
    for (;;) yield { send: 1 };
  }

  *#send(bytes: readonly number[]): Slots {
    for (const send of bitsOf(bytes)) {
      if ((yield { send, alone: true }) >= send) continue;
      this.#reportFault(
        'a 1 that it sends is held low, by a read slot of over 15 µs or by another part that sends too',
      );
    }
  }

  #begin(kind: 'conversion' | 'copy', takes: Duration): void {
    if (this.#job) return;
    this.#job = { kind, takes };
    this.#busy.write(true);
    this.#done.after(takes);
    if (this.#parasitic) this.#needsCurrent.after(TIMES.strongPullUp + 1);
  }

  #finish(): void {
    if (this.#job?.kind === 'copy') this.#saved = [...this.#settings];
    else {
      this.#reading = Math.round(this.celsius * PER_DEGREE) & (-1 << (12 - this.#resolution));
      const [high, low] = this.#settings.map(signed);
      const degrees = Math.floor(this.#reading / PER_DEGREE);
      this.#alarm = degrees >= high || degrees <= low;
    }
    this.#endJob();
  }

  #endJob(): void {
    this.#job = undefined;
    this.#busy.write(false);
    this.#done.cancel();
    this.#needsCurrent.cancel();
    this.#supplyWatch?.unsubscribe();
    this.#supplyWatch = undefined;
  }

  #drawFromBus(): void {
    const { DQ } = this.pins;
    this.#supplyWatch ??= this.on(DQ.source$.pipe(skip(1)), () => this.#needsCurrent.after(0));
    if (DQ.volts - ACTIVE_AMPERES * DQ.resistanceTo() >= LEAST_VOLTS) return;
    const need = `a strong pull-up within 10 µs of the command, and for all ${formatTime(this.#job?.takes ?? 0)}`;
    this.report(PARASITE_POWER, `${this.path} has no supply at VDD, so a ${this.#job?.kind} needs ${need}`);
    this.#restart();
  }

  /** Without VDD, a capacitor inside carries the part through a low of the bus. */
  #followSupply(): void {
    if (!this.#parasitic || this.pins.DQ.level === 1) this.#discharged.cancel();
    else if (!this.#discharged.pending) this.#discharged.after(TIMES.discharge + 1);
    if (this.#job && this.#parasitic && !this.#needsCurrent.pending) this.#needsCurrent.after(0);
  }

  #restart(): void {
    this.#endJob();
    this.#bus.restart();
    this.#reading = AT_POWER_ON;
    this.#settings = [...this.#saved];
    this.#alarm = false;
  }

  #reportFault(fault: string): void {
    this.report(BUS_PROTOCOL, `${this.path}: ${fault}`);
  }
}
