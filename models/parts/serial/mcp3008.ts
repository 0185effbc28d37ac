import { checkOptions, declareDiagnostic, Module, ms, Power } from 'pinwave';
import type { PartSummary, PartView, Pin, ReadonlySignal, Scope } from 'pinwave';
import type { NoOptions } from '../rules';
import { voltsOrFloating } from '../views/readout';
import { BUS_PROTOCOL, TimingChecks } from './bus-checks';
import { SpiTarget, type SpiWord } from './spi-target';
import type { SpiTiming } from './spi-timing';

const BAD_REFERENCE = declareDiagnostic({
  code: 'adc-reference',
  source: 'Parts',
  cause: 'An MCP3008 converts while VREF floats, or is under 0.25 V',
  effect: 'The result is 0',
});

const BITS = 10;
const STEPS = 2 ** BITS;
const LEAST_REFERENCE = 0.25;
/** The sampling capacitor keeps its charge for this long. */
const LONGEST_CONVERSION = ms(1.2);
/** The clocks that are left of a second transfer of three bytes, once the first result has gone out both ways. */
const SECOND_TRANSFER = 15;
/** So that a voltage that lies exactly on a step is not lost to rounding. */
const ROUNDING = 1e-9;
const ANALOG = { optional: true, passive: true };

/** The clock may have 3.6 MHz on a supply of 5 V, less 10 %, and 1.35 MHz on one of 2.7 V. */
function timingAt(supply: number): SpiTiming {
  const hertz = 1.35e6 + 2.25e6 * Math.min(1, Math.max(0, (supply - 2.7) / (4.5 - 2.7)));
  return {
    period: Math.floor(1e9 / hertz),
    high: 125,
    low: 125,
    setup: 50,
    hold: 50,
    select: 100,
    deselect: 270,
  };
}

/** Microchip's 10-bit converter with eight inputs, on SPI in mode 0 or 3. */
export class MCP3008 extends Module {
  readonly #power = new Power(this, { minVolts: 2.7, maxVolts: 5.5 });
  /**
   * The analog inputs, the reference, the SPI lines, and the optional supply pins `VDD` and `DGND`. `AGND` may be
   * left open.
   */
  readonly pins = this.#power.addPins(
    {
      /** CH0 to CH7. */
      CH: Array.from({ length: 8 }, (_, n) =>
        this.pin(`CH${n}`, { ...ANALOG, analogName: `CH${n}` }),
      ) as readonly Pin[],
      VREF: this.pin('VREF', { passive: true, analogName: 'VREF' }),
      AGND: this.pin('AGND', ANALOG),
      nCS: this.pin('nCS'),
      CLK: this.pin('CLK'),
      DIN: this.pin('DIN'),
      DOUT: this.pin('DOUT'),
    },
    ['VDD', 'DGND'],
  );
  readonly #code = this.signal('code', 0, { width: BITS });
  /** The latest result, from 0 to 1023. */
  readonly code: ReadonlySignal<number> = this.#code;
  readonly #checks = new TimingChecks(this);
  /** The latest conversion of each input, in words. */
  readonly #results = new Map<string, string>();
  #wasDeselected = false;
  /** From the start bit until the input is sampled. */
  #commanded = false;

  constructor(parent: Scope, name: string, options?: NoOptions) {
    super(parent, name);
    checkOptions(this, options, {}, MCP3008);
    const { nCS, CLK, DIN, DOUT } = this.pins;
    const power = this.#power;
    this.on(nCS.level$, (level) => (this.#wasDeselected ||= level === 1));
    this.on(power.powered$, () => (this.#wasDeselected = this.#commanded = false));
    new SpiTarget(
      { CS: nCS, SCK: CLK, SDI: DIN, SDO: DOUT },
      {
        mode: [0, 3],
        timing: () => timingAt(power.supplyVolts - power.groundVolts),
        power,
        transfer: () => this.#convert(),
        end: () => this.#deselect(),
      },
    );
  }

  /** @internal */
  view(): PartView {
    const reference = `VREF ${voltsOrFloating(this.pins.VREF.volts)}`;
    return { readings: [reference], text: this.#describe().join('\n') || 'No conversion yet' };
  }

  /** @internal */
  summary(): PartSummary {
    return {
      title: this.#results.size > 0 ? 'last converted' : 'has converted nothing',
      lines: this.#describe(),
    };
  }

  #describe(): string[] {
    return [...this.#results].map(([input, result]) => `${input}  ${result}`).sort();
  }

  *#convert(): Generator<SpiWord, void, number> {
    while ((yield { bits: 1 }) === 0);
    this.#commanded = this.#wasDeselected;
    const command = yield { bits: 4 };
    if (!this.#wasDeselected)
      return this.#reportFault('nCS must be high once after power-on, before the first transfer');
    yield { bits: 1, ignoreInput: true };
    let [code, held] = [0, 0];
    // The falling edge that ends the sampling puts out the null bit.
    const sample = () => ((held = this.now()), (code = this.#sample(command)));
    yield { bits: 1 + BITS, send: sample, ignoreInput: true };
    if (this.now() - held > LONGEST_CONVERSION) {
      this.#checks.fail('up to 1.2 ms', this.now() - held, 'the time from the sample to the last bit');
    }
    for (let n = 1; n < BITS; n++) yield { bits: 1, send: (code >> n) & 1, ignoreInput: true };
    for (;;) {
      yield { bits: SECOND_TRANSFER, send: 0, ignoreInput: true };
      this.#reportFault('it is clocked long after its result; nCS must go high before the next conversion');
    }
  }

  /** `command` is SGL/DIFF, D2, D1 and D0. */
  #sample(command: number): number {
    const { CH, VREF, AGND } = this.pins;
    const [plus, minus] = [CH[command & 7], command & 8 ? undefined : CH[(command & 7) ^ 1]];
    const ground = AGND.connected ? this.#voltsAt(AGND) : this.#power.groundVolts;
    const volts = this.#voltsAt(plus) - (minus ? this.#voltsAt(minus) : ground);
    const reference = VREF.volts - (ground || 0);
    const usable = reference >= LEAST_REFERENCE;
    if (!usable)
      this.report(BAD_REFERENCE, `${VREF.path} ${Number.isNaN(reference) ? 'floats' : 'is under 0.25 V'}`);
    const steps = usable ? Math.floor((STEPS * volts) / reference + ROUNDING) || 0 : 0;
    const code = Math.min(STEPS - 1, Math.max(0, steps));
    const input = minus ? `${plus.name} - ${minus.name}` : plus.name;
    this.#results.set(input, `${Number.isNaN(volts) ? 'floating' : `${volts.toFixed(3)} V`} as ${code}`);
    this.#code.write(code);
    this.#commanded = false;
    return code;
  }

  #voltsAt(pin: Pin): number {
    if (Number.isNaN(pin.volts)) this.report('floating-input', `${pin.path} is converted while it floats`);
    return pin.volts;
  }

  #deselect(): void {
    if (this.#commanded)
      this.#reportFault('nCS rises before the result; it must stay low for the whole transfer');
    this.#commanded = false;
  }

  #reportFault(fault: string): void {
    this.report(BUS_PROTOCOL, `${this.path}: ${fault}`);
  }
}
