import type { Duration, Frequency, Time } from '../kernel/time';
import type { TraceLevel } from './channels';

/** A wire, one bit of a vector, a real, or a column of a CSV. */
export interface VcdVariable {
  /** Its name with its scopes: `top.uart.rx`, `top.data[3]`. */
  readonly path: string;
  /** Whether its values are logic levels or numbers, such as volts. */
  readonly kind: 'logic' | 'real';
  /** When it changed, in rising order. */
  readonly times: readonly Time[];
  /** The value from each of `times` on. */
  readonly values: readonly (TraceLevel | number)[];
  /** How many values lasted so briefly that rounding to nanoseconds left nothing of them. */
  readonly lost: number;
}

/** A capture, from a VCD or a CSV. */
export interface Vcd {
  /** The file's name, for messages. */
  readonly name: string;
  /** Its length, up to the last timestamp. */
  readonly duration: Duration;
  /** Its wires, bits and analog channels. */
  readonly variables: readonly VcdVariable[];
  /** A capture with negative times is moved to begin at 0. This is where its own time 0 then falls. */
  readonly trigger?: Time;
  /** What was left out or assumed, if anything was. `VcdPlayback` reports each as a diagnostic. */
  readonly warnings?: readonly string[];
}

/** What a capture may leave unsaid. */
export interface CaptureOptions {
  /** The unit of times that have none: `us(1)`, or `'100 ps'`. */
  readonly timescale?: Duration | string;
  /** The rate of samples that have no times. */
  readonly sampleRate?: Frequency;
  /** The decimal mark of a CSV whose numbers look like `1,234`. The other mark then groups thousands. */
  readonly decimalMark?: '.' | ',';
  /** Whether a column of a CSV holds levels or volts, where its values do not tell: `{ CH1: 'real' }`. */
  readonly kinds?: Readonly<Record<string, VcdVariable['kind']>>;
}
