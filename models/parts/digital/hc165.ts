import {
  checkOptions,
  Module,
  Power,
  type Bit,
  type PartView,
  type Pin,
  type ReadonlySignal,
  type Scope,
  type SupplyPins,
} from 'pinwave';
import { byteInBinary, levelsOf, readout } from '../views/readout';
import { DelayedOutput } from './delayed-output';
import { FAMILIES } from './families';
import { not } from './levels';
import { CLOCK_TO_OUTPUT, SHIFT_REGISTER_OPTIONS, type ShiftRegisterOptions } from './shift-register-options';

/** The 74HC165: an 8-bit shift register that loads in parallel. */
export class HC165 extends Module {
  /** The pins under the names of the data sheet, with a leading `n` for active low. The supply pins are optional. */
  readonly pins: SupplyPins & {
    /** A to H. H comes out first. */
    D: readonly Pin[];
    /** The serial input. */
    SER: Pin;
    /** Shifts at each rise. */
    CLK: Pin;
    /** Inhibits the clock while it is high. */
    CLKINH: Pin;
    /** SH/LD: while it is low, the stages follow the inputs. */
    nLD: Pin;
    /** The serial output. */
    QH: Pin;
    /** The serial output, inverted. */
    nQH: Pin;
  };
  readonly #stages = this.signal('stages', 0);
  /** The contents of the shift register, with stage A in bit 0. */
  readonly stages: ReadonlySignal<number> = this.#stages;
  #loading = false;
  #clocksLow = false;
  #clocksWereLow = false;

  constructor(parent: Scope, name: string, options?: ShiftRegisterOptions) {
    super(parent, name);
    const { family = 'HC', delay = CLOCK_TO_OUTPUT } = checkOptions(
      this,
      options,
      SHIFT_REGISTER_OPTIONS,
      HC165,
    );
    const power = new Power(this, FAMILIES[family].power);
    const input = { thresholds: FAMILIES[family].input };
    this.pins = power.addPins({
      D: [...'ABCDEFGH'].map((letter) => this.pin(letter, input)),
      SER: this.pin('SER', input),
      CLK: this.pin('CLK', input),
      CLKINH: this.pin('CLKINH', input),
      nLD: this.pin('nLD', input),
      QH: this.pin('QH', { optional: true }),
      nQH: this.pin('nQH', { optional: true }),
    });
    const { D, CLK, CLKINH, nLD, QH, nQH } = this.pins;
    const [serialOut, inverseOut] = [QH, nQH].map((pin) => new DelayedOutput(pin, power, delay));

    for (const pin of [...D, nLD]) this.on(pin.level$, () => this.#load());
    for (const pin of [CLK, CLKINH]) {
      this.on(pin.level$, () => this.#gateClocks());
      this.on(pin.rise$, () => this.#shift());
    }
    this.on(this.stages.value$, (stages) => {
      const write = this.#loading ? 'writeAtOnce' : 'write';
      const bit = (stages >> 7) as Bit;
      serialOut[write](bit);
      inverseOut[write](not(bit));
    });
    this.on(power.powered$, () => {
      this.#loading = false;
      this.#stages.write(0);
    });
  }

  /** @internal */
  view(): PartView {
    const inputs = levelsOf(...this.pins.D.toReversed());
    return readout('package', this.#loading, `in ${inputs}`, `stages ${byteInBinary(this.stages.value)}`);
  }

  #load(): void {
    const wasLoading = this.#loading;
    this.#loading = this.pins.nLD.level === 0;
    if (!this.#loading && !wasLoading) return;
    // A floating input matters only once its level is kept.
    const bitOf = (pin: Pin): Bit => (this.#loading ? pin.bit : pin.read());
    this.#stages.write(this.pins.D.reduce((byte, pin, index) => byte | (bitOf(pin) << index), 0));
  }

  /** The two clock inputs meet in an OR gate, so either can clock and either can inhibit. */
  #gateClocks(): void {
    this.#clocksWereLow = this.#clocksLow;
    this.#clocksLow = this.pins.CLK.level !== 1 && this.pins.CLKINH.level !== 1;
  }

  #shift(): void {
    const { SER, CLKINH, nLD } = this.pins;
    if (!this.#clocksWereLow) return;
    CLKINH.read();
    if (nLD.read() === 1) this.#stages.write(((this.stages.value << 1) | SER.read()) & 0xff);
  }
}
