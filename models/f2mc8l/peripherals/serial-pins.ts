import { checkOptions, checkValue, Module, option } from 'pinwave';
import type { Bit, Level, OptionRules, Scope, Signal } from 'pinwave';
import { filter, NEVER, type Observable } from 'rxjs';
import { ELECTRICAL } from '../assumptions';
import { Pad } from './pad';

/** The pins of a serial unit. An input that is left out stays high. */
export interface SerialPads {
  /** Serial data in. */
  readonly si?: Pad;
  /** Serial data out. */
  readonly so?: Pad;
  /** The serial clock, in or out. */
  readonly sck?: Pad;
}

/** SI, SO and SCK as one serial unit sees them. An output of `undefined` leaves the pin to its port. */
export class SerialLines {
  /** The level on SI. */
  readonly si: Signal<Bit>;
  /** The level on SCK. */
  readonly sckIn: Signal<Bit>;
  /** What the unit drives on SO; undefined leaves the pin to its port. */
  readonly so: Signal<Bit | undefined>;
  /** What the unit drives on SCK; undefined leaves the pin to its port. */
  readonly sckOut: Signal<Bit | undefined>;

  /** @internal */
  constructor(
    owner: Scope,
    /** Where they lead. */
    readonly pads: SerialPads,
    prefix = '',
  ) {
    this.si = owner.signal<Bit>(`${prefix}SI`, 1);
    this.sckIn = owner.signal<Bit>(`${prefix}SCKIn`, 1);
    this.so = owner.signal<Bit | undefined>(`${prefix}SO`, undefined);
    this.sckOut = owner.signal<Bit | undefined>(`${prefix}SCKOut`, undefined);
  }
}

const PAD = option.rule("a port's pad, such as port.pads[3]", (value) => value instanceof Pad);
const PADS: OptionRules<SerialPads> = { si: PAD, so: PAD, sck: PAD };
const OWN_PADS = option.object(PADS);

/** The rule for a serial unit's `pins`. `linesOf` checks the keys. */
export const SERIAL_PINS = option.required(
  option.rule(`${OWN_PADS.expected}, or one side of a SerialPins`, OWN_PADS.accepts),
);

/** The levels at a pad's Schmitt input, which are `x` while it floats. */
const levelsAt = (pad: Pad | undefined): Observable<Level> =>
  pad?.pin.input(ELECTRICAL.hysteresis).level$ ?? NEVER;

/** Wires a unit to pins of its own, unless it has been given its side of shared ones. */
export function linesOf(unit: Scope, pins: SerialPads | SerialLines): SerialLines {
  if (pins instanceof SerialLines) return pins;
  checkValue(unit, 'pins', pins, OWN_PADS);
  const lines = new SerialLines(unit, pins);
  const known = filter((level: Level) => level !== 'x');
  unit.on(levelsAt(pins.si).pipe(known), (level) => lines.si.write(level));
  unit.on(levelsAt(pins.sck).pipe(known), (level) => lines.sckIn.write(level));
  unit.on(lines.so.change$, (level) => pins.so?.takeOver(level));
  unit.on(lines.sckOut.change$, (level) => pins.sck?.takeOver(level));
  return lines;
}

/** Gives three pins to either a UART or a serial I/O. The other unit sees its inputs high, and drives nothing. */
export class SerialPins extends Module {
  /** The selector, which follows the UART's `yieldsPins`. */
  readonly toSerialIo = this.signal('toSerialIo', false);
  /** The `pins` of the UART. */
  readonly uart: SerialLines;
  /** The `pins` of the serial I/O. */
  readonly serialIo: SerialLines;

  constructor(parent: Scope, name: string, pads: SerialPads) {
    super(parent, name);
    this.uart = new SerialLines(this, pads, 'uart');
    this.serialIo = new SerialLines(this, pads, 'serialIo');
    const { si, so, sck } = checkOptions(this, pads, PADS, SerialPins);
    this.#routeInput(si, 'si');
    this.#routeInput(sck, 'sckIn');
    this.#routeOutput('so', so);
    this.#routeOutput('sckOut', sck);
  }

  /** A demultiplexer. A pin that floats keeps its last level. */
  #routeInput(pad: Pad | undefined, line: 'si' | 'sckIn'): void {
    const [uart, serialIo] = [this.uart[line], this.serialIo[line]];
    let level: Bit = 1;
    const route = () => {
      uart.write(this.toSerialIo.value ? 1 : level);
      serialIo.write(this.toSerialIo.value ? level : 1);
    };
    this.on(this.toSerialIo.change$, route);
    this.on(levelsAt(pad), (sensed) => {
      if (sensed !== 'x') level = sensed;
      route();
    });
  }

  /** A multiplexer. It listens to each stream itself, since `merge` or `switchMap` would slow every edge. */
  #routeOutput(line: 'so' | 'sckOut', pad: Pad | undefined): void {
    const [uart, serialIo] = [this.uart[line], this.serialIo[line]];
    const route = () => pad?.takeOver((this.toSerialIo.value ? serialIo : uart).value);
    for (const { change$ } of [this.toSerialIo, uart, serialIo]) this.on<unknown>(change$, route);
  }
}
