/*
 * A parallel port of up to eight pins. Whether a pin is push-pull or open drain is the pin's own option.
 *
 * Pins       Pn0 to Pn7
 * Registers  PDRn, and DDRn if the port has one
 * Left out   Registers that switch pull-ups, which some siblings have.
 */
import { checkOptions, option, PinwaveError } from 'pinwave';
import type { OptionRules, Pin, Register, RegisterDeclaration } from 'pinwave';
import type { Core } from '../chip/f2mc8l';
import { PORT_NAME } from '../chip/pins';
import { Block, type Host } from './block';
import { Pad } from './pad';
import { PLACEMENT } from './placement';

/** Which pins a `Port` has, and where its registers lie. */
export interface PortOptions {
  /** Port 4 has the registers PDR4 and DDR4, and those of the pins P40 to P47 that the chip has. */
  readonly port: number | string;
  /** Of the data register. */
  readonly address: number;
  /** The address of the direction register, or the way that all pins are fixed: `output` by default. */
  readonly direction?: number | 'input' | 'output';
  /** Whether the direction register can be read. By default it is write-only. */
  readonly readableDirection?: boolean;
  /** The latch after a reset. By default it is all ones, or undefined behind a direction register. */
  readonly reset?: number;
}

const OPTIONS: OptionRules<PortOptions> = {
  port: option.required(PORT_NAME),
  address: PLACEMENT.address,
  direction: option.either(PLACEMENT.address, option.oneOf('input', 'output')),
  readableDirection: option.boolean,
  reset: option.whole({ min: 0, max: 0xff }),
};

type Pins = Readonly<Partial<Record<string, Pin>>>;

function pinsOf(who: string, pins: Pins, port: number | string): Pin[] {
  const found = [0, 1, 2, 3, 4, 5, 6, 7].map((bit) => pins[`P${port}${bit}`]);
  const present = found.filter((pin) => pin !== undefined);
  const missing = found.indexOf(undefined);
  if (missing < 0 || (missing > 0 && missing === present.length)) return present;
  throw new PinwaveError(
    `${who}: the chip has no pin P${port}${missing}. Add ...portPins(${JSON.stringify(port)}, 8), or fewer, to its pins`,
  );
}

function checkDirection(who: string, { address, direction, readableDirection }: PortOptions): void {
  if (direction === address) throw new PinwaveError(`${who}: direction needs an address of its own`);
  if (readableDirection && typeof direction !== 'number') {
    throw new PinwaveError(`${who}: readableDirection needs the register's address as direction`);
  }
}

const dataRegister = (
  { port, address, direction, reset }: PortOptions,
  pins: Pin[],
): RegisterDeclaration => ({
  name: `PDR${port}`,
  address,
  about: `Port ${port} data`,
  fields: {
    DATA: {
      bit: 0,
      width: pins.length,
      bitNames: pins.map(({ name }) => name),
      reset: reset ?? (typeof direction === 'number' ? 'undefined' : (1 << pins.length) - 1),
      about: 'Writes go to the latch. Reads give the pins, but SETB and CLRB read the latch',
    },
  },
});

const directionRegister = (
  { port, readableDirection }: PortOptions,
  address: number,
  width: number,
): RegisterDeclaration => ({
  name: `DDR${port}`,
  address,
  about: `Port ${port} direction`,
  fields: {
    DIRECTION: {
      bit: 0,
      width,
      access: readableDirection ? 'read-write' : 'write-only',
      about: '1 makes the pin an output',
    },
  },
});

/** A data latch for a row of the chip's pins, with or without a direction register. */
export class Port extends Block {
  /** By bit. Another block drives a pin through its pad. */
  readonly pads: readonly Pad[];
  /** The direction register, if the port has one. */
  readonly direction: Register | undefined;
  /** The latch and the directions as the pads last saw them. */
  private latch = 0;
  private outputs = 0;

  /** Takes the chip's pins that bear the port's name, and puts its registers on the chip's bus. */
  constructor(chip: Host & { readonly core: Core; readonly pins: Pins }, name: string, options: PortOptions) {
    super(chip, name);
    const { port, direction = 'output' } = checkOptions(this, options, OPTIONS, Port);
    checkDirection(this.path, options);
    const pins = pinsOf(this.path, chip.pins, port);
    this.pads = pins.map((pin) => new Pad(pin));
    const data = this.register(dataRegister(options, pins), {
      sample: () => this.sample(),
      afterRead: (mask) => this.checkInputs(mask),
      afterChange: (latch) => this.drivePads(latch, this.outputs),
    });
    this.drivePads(data.value, this.outputs);
    if (typeof direction === 'number') {
      this.direction = this.register(directionRegister(options, direction, pins.length));
      this.on(this.direction.value$, (outputs) => this.drivePads(this.latch, outputs));
    } else if (direction === 'output') this.drivePads(this.latch, (1 << pins.length) - 1);
    this.on(chip.core.pinsReleased.change$, (released) =>
      this.pads.forEach((pad) => pad.setReleased(released)),
    );
  }

  private drivePads(latch: number, outputs: number): void {
    let changed = (latch ^ this.latch) | (outputs ^ this.outputs);
    this.latch = latch;
    this.outputs = outputs;
    while (changed !== 0) {
      const bit = 31 - Math.clz32(changed);
      changed ^= 1 << bit;
      this.pads[bit].setPortOutput((outputs >> bit) & 1 ? ((latch >> bit) & 1 ? 1 : 0) : 'z');
    }
  }

  private sample(): number {
    let byte = 0;
    for (let bit = 0; bit < this.pads.length; bit++) {
      const { analog, pin } = this.pads[bit];
      if (!analog) byte |= pin.bit << bit;
    }
    return byte;
  }

  /** Tells whether one of the pins may change without an event. */
  private checkInputs(mask: number): boolean {
    let drifting = false;
    let floating = '';
    let uncertain = '';
    for (let bit = 0; bit < this.pads.length; bit++) {
      const { analog, pin } = this.pads[bit];
      if (analog || !((mask >> bit) & 1)) continue;
      drifting ||= pin.drifting;
      if (typeof pin.level === 'number') continue;
      if (Number.isNaN(pin.volts)) floating += ` ${pin.name}`;
      else uncertain += ` ${pin.name}`;
    }
    if (floating) this.check('floating-input', `Read while floating:${floating}`);
    if (uncertain) this.check('uncertain-input', `Read between the thresholds:${uncertain}`);
    return drifting;
  }
}
