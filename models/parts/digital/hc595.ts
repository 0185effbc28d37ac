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
import { CLOCK_TO_OUTPUT, SHIFT_REGISTER_OPTIONS, type ShiftRegisterOptions } from './shift-register-options';

const OUTPUT = { optional: true };

/** The 74HC595: an 8-bit shift register with a storage register and three-state outputs. */
export class HC595 extends Module {
  /** The pins under the names of the data sheet, with a leading `n` for active low. The supply pins are optional. */
  readonly pins: SupplyPins & {
    /** The serial input. */
    SER: Pin;
    /** Shifts at each rise. */
    SRCLK: Pin;
    /** Copies the shift register to the storage register at each rise. */
    RCLK: Pin;
    /** Clears the shift register. */
    nSRCLR: Pin;
    /** Enables the parallel outputs. */
    nOE: Pin;
    /** QA to QH. */
    Q: readonly Pin[];
    /** QH′, for the next register in a chain. */
    QHS: Pin;
  };
  readonly #shifted = this.signal('shifted', 0);
  /** The contents of the shift register, with stage A in bit 0. */
  readonly shifted: ReadonlySignal<number> = this.#shifted;
  readonly #stored = this.signal('stored', 0);
  /** The contents of the storage register, with QA in bit 0. */
  readonly stored: ReadonlySignal<number> = this.#stored;

  constructor(parent: Scope, name: string, options?: ShiftRegisterOptions) {
    super(parent, name);
    const { family = 'HC', delay = CLOCK_TO_OUTPUT } = checkOptions(
      this,
      options,
      SHIFT_REGISTER_OPTIONS,
      HC595,
    );
    const power = new Power(this, FAMILIES[family].power);
    const input = { thresholds: FAMILIES[family].input };
    this.pins = power.addPins({
      SER: this.pin('SER', input),
      SRCLK: this.pin('SRCLK', input),
      RCLK: this.pin('RCLK', input),
      nSRCLR: this.pin('nSRCLR', input),
      nOE: this.pin('nOE', input),
      Q: [...'ABCDEFGH'].map((letter) => this.pin(`Q${letter}`, OUTPUT)),
      QHS: this.pin('QHS', OUTPUT),
    });
    const { SER, SRCLK, RCLK, nSRCLR, nOE, QHS } = this.pins;
    const serialOut = new DelayedOutput(QHS, power, delay);

    this.on(SRCLK.rise$, () => {
      this.#shifted.write(nSRCLR.read() === 0 ? 0 : ((this.shifted.value << 1) | SER.read()) & 0xff);
    });
    this.on(nSRCLR.fall$, () => {
      this.#shifted.write(0);
      serialOut.writeAtOnce(0);
    });
    this.on(RCLK.rise$, () => this.#stored.write(this.shifted.value));
    this.on(this.shifted.value$, (stages) => serialOut.write((stages >> 7) as Bit));
    this.on(this.stored.value$, () => this.#show());
    this.on(nOE.level$, () => this.#show());
    this.on(power.powered$, () => [this.#shifted, this.#stored].forEach((register) => register.write(0)));
  }

  /** @internal */
  view(): PartView {
    const outputs = levelsOf(...this.pins.Q.toReversed());
    return readout(
      'package',
      outputs.includes('1'),
      `shifted ${byteInBinary(this.shifted.value)}`,
      `out ${outputs}`,
    );
  }

  #show(): void {
    const disabled = this.pins.nOE.level;
    this.pins.Q.forEach((pin, index) => {
      const bit = ((this.stored.value >> index) & 1) as Bit;
      pin.write(disabled === 0 ? bit : disabled === 1 ? 'z' : 'x');
    });
  }
}
