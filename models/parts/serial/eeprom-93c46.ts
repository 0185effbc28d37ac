import { checkOptions, declareDiagnostic, ms, option, Power } from 'pinwave';
import type { Bit, OptionRules, ReadonlySignal, Scope } from 'pinwave';
import { BUS_PROTOCOL } from './bus-checks';
import { Eeprom, EEPROM_OPTIONS, WRITE_PROTECTED, type EepromOptions, type Writes } from './eeprom';
import { SpiTarget, type SpiWord } from './spi-target';

/** The organisation of an `Eeprom93C46`, and when its write cycle begins. */
export interface Eeprom93C46Options extends EepromOptions {
  /** The width of a cell, as the ORG pin would choose it: 64 cells of 16 bits by default, or 128 of 8. */
  readonly wordBits?: 8 | 16;
  /** A write cycle begins when CS falls, by default, or on the last clock, as in Microchip's 93C46A, B and C. */
  readonly writeStarts?: 'deselect' | 'last-clock';
}

const OPTIONS: OptionRules<Eeprom93C46Options> = {
  ...EEPROM_OPTIONS,
  wordBits: option.oneOf(8, 16),
  writeStarts: option.oneOf('deselect', 'last-clock'),
};

const BUSY = declareDiagnostic({
  code: 'eeprom-busy',
  source: 'Parts',
  cause: 'A 93C46 receives an instruction during a write cycle',
  effect: 'The instruction is ignored',
});
const NOT_STARTED = declareDiagnostic({
  code: 'eeprom-write-not-started',
  source: 'Parts',
  cause: 'CS stays high for 2 ms after a write to a 93C46 whose write cycle begins only when CS falls',
  effect: 'Nothing is written until CS falls',
});

const TTL = { thresholds: { low: 0.8, high: 2, inVolts: true } };
const TIMING = { period: 333, high: 200, low: 100, setup: 50, hold: 50, select: 50, deselect: 250 };
/** The write cycle of the kind that starts on the last clock, which is what its drivers wait for. */
const SHORTEST_WAIT = ms(2);
const OPCODE = { extended: 0b00, write: 0b01, read: 0b10, erase: 0b11 };
/** In the top two bits of the address. */
const EXTENDED = { disable: 0b00, writeAll: 0b01, eraseAll: 0b10, enable: 0b11 };

/** A 1-kbit Microwire EEPROM with TTL inputs. */
export class Eeprom93C46 extends Eeprom {
  readonly #power = new Power(this, { minVolts: 1.8, maxVolts: 5.5 });
  /** Chip select, which is active high, the clock, data in and out, and the optional supply pins. */
  readonly pins = this.#power.addPins({
    CS: this.pin('CS', TTL),
    SK: this.pin('SK', TTL),
    DI: this.pin('DI', TTL),
    DO: this.pin('DO', { optional: true }),
  });
  readonly #writeEnabled = this.signal('writeEnabled', false);
  /** Whether writing is enabled. EWEN sets it; EWDS and a power-on clear it. */
  readonly writeEnabled: ReadonlySignal<boolean> = this.#writeEnabled;
  readonly #wordBits: number;
  readonly #startsOnClock: boolean;
  readonly #waitedFor = this.timer(() => this.#reportWait());
  /** What the instruction under way still lacks. */
  #awaited: 'start bit' | 'address' | 'data' | undefined;
  /** They wait for CS to fall. */
  #writes: Writes | undefined;
  /** From the start of a write cycle to the next start bit. */
  #showsStatus = false;

  constructor(parent: Scope, name: string, options: Eeprom93C46Options = {}) {
    super(parent, name, options?.wordBits === 8 ? { size: 128, bits: 8 } : { size: 64, bits: 16 }, options);
    const { wordBits = 16, writeStarts } = checkOptions(this, options, OPTIONS, Eeprom93C46);
    this.#wordBits = wordBits;
    this.#startsOnClock = writeStarts === 'last-clock';
    const { CS, SK, DI, DO } = this.pins;
    new SpiTarget(
      { CS, SCK: SK, SDI: DI, SDO: DO },
      {
        mode: 'microwire',
        selectLevel: 1,
        timing: TIMING,
        power: this.#power,
        transfer: () => this.#execute(),
        end: () => this.#deselect(),
      },
    );
    this.on(this.busy.change$, () => this.#awaited === 'start bit' && DO.write(this.#status ?? 'z'));
    this.abortWritesWithout(this.#power);
    this.on(this.#power.powered$, () => {
      this.#forgetInstruction();
      this.#showsStatus = false;
      this.#writeEnabled.write(false);
    });
  }

  get #status(): Bit | undefined {
    if (this.#showsStatus) return this.busy.value ? 0 : 1;
    return undefined;
  }

  *#execute(): Generator<SpiWord, void, number> {
    const { contents } = this;
    const addressBits = Math.log2(contents.length);
    yield* this.#startBit();
    const began = this.now();
    const opcode = yield { bits: 2 };
    this.#awaited = 'address';
    const address = yield { bits: addressBits };
    this.#awaited = undefined;
    const extended = opcode === OPCODE.extended ? address >> (addressBits - 2) : undefined;

    if (opcode === OPCODE.read) {
      yield { bits: 1, send: 0, ignoreInput: true };
      for (let next = address; ; next++) {
        yield { bits: this.#wordBits, send: contents[next % contents.length], ignoreInput: true };
      }
    }
    if (extended === EXTENDED.enable || extended === EXTENDED.disable) {
      return this.#writeEnabled.write(extended === EXTENDED.enable);
    }
    const erases = opcode === OPCODE.erase || extended === EXTENDED.eraseAll;
    this.#awaited = 'data';
    const value = erases ? this.erased : yield { bits: this.#wordBits };
    this.#awaited = undefined;
    const addresses = extended === undefined ? [address] : [...contents.keys()];
    const writes = new Map(addresses.map((cell) => [cell, value]));
    if (this.#startsOnClock) return this.#write(writes);
    this.#writes = writes;
    // A driver with a very slow clock takes as long to lower CS.
    this.#waitedFor.after(Math.max(SHORTEST_WAIT, Math.round((this.now() - began) / addressBits)));
  }

  *#startBit(): Generator<SpiWord, void, number> {
    this.#awaited = 'start bit';
    for (;;) {
      if ((yield { bits: 1, send: this.#status }) === 0) continue;
      if (!this.busy.value) break;
      this.report(BUSY, `${this.path} ignores an instruction while it writes`);
    }
    this.#awaited = undefined;
    this.#showsStatus = false;
  }

  #deselect(): void {
    if (this.#awaited === 'address' || this.#awaited === 'data') {
      const bits = this.#awaited === 'data' ? this.#wordBits : Math.log2(this.contents.length);
      this.report(
        BUS_PROTOCOL,
        `${this.path}: CS falls before all ${bits} bits of the ${this.#awaited} are in`,
      );
    }
    if (this.#writes) this.#write(this.#writes);
    this.#forgetInstruction();
  }

  #forgetInstruction(): void {
    this.#awaited = this.#writes = undefined;
    this.#waitedFor.cancel();
  }

  #write(writes: Writes): void {
    if (!this.writeEnabled.value) {
      return this.report(WRITE_PROTECTED, `${this.path} ignores a write or an erase without EWEN`);
    }
    this.#showsStatus = true;
    this.program(writes);
  }

  #reportWait(): void {
    const advice = "lower CS, or give writeStarts: 'last-clock' for a part that needs no such fall";
    this.report(NOT_STARTED, `${this.path} does not begin to write while CS stays high: ${advice}`);
  }
}
