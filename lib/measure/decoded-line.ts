import type { Bit, Level } from '../net/input';
import { netNameOf } from '../net/net-names';
import type { Pin } from '../net/pin';

/** One line of a bus, as it stood when the last instant had settled. */
export interface DecodedLine {
  /** The name of its net, or else the path of its pin. */
  readonly name: string;
  /** Its level, by the pin's own thresholds. */
  readonly level: Level;
  /** The last level that was not `x`, if there has been one. */
  readonly bit: Bit | undefined;
  /** During `decode`, the level after its edge, if it has just made one. */
  readonly edge: Bit | undefined;
  /** Whether nothing drives or pulls the net. */
  readonly floats: boolean;
}

export class SettledLine implements DecodedLine {
  level: Level = 'x';
  bit: Bit | undefined = undefined;
  edge: Bit | undefined = undefined;
  floats = false;

  constructor(private readonly pin: Pin) {}

  get name(): string {
    return netNameOf(this.pin) ?? this.pin.path;
  }

  /** Tells whether the level has changed. */
  update(): boolean {
    const { level } = this.pin;
    const changed = level !== this.level;
    this.level = level;
    this.floats = level === 'x' && Number.isNaN(this.pin.volts);
    if (level === 'x') return changed;
    if (this.bit === 1 - level) this.edge = level;
    this.bit = level;
    return changed;
  }
}
