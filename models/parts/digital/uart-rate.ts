import type { Bit, Duration, Scope, Time, Timer } from 'pinwave';

/** No level lasts for more bits than this within a frame. */
const LONGEST_RUN = 11;
const ENOUGH_PULSES = 32;
/** The shortest pulse of a few bytes may be several bits long. */
const BITS_IN_SHORTEST = [1, 2, 3, 4];
/** In bits: how far a pulse may be from a whole number of them. */
const PULSE_TOLERANCE = 0.12;
/** In bits. Slow edges on a line of the right rate stay within both. */
const SHORTEST_PULSE = 0.6;
const FALL_TOLERANCE = 0.25;
/** A rate that is nearer than this share is not what spoils the bytes. */
const RATE_TOLERANCE = 0.03;

const offGrid = (bits: number) => Math.abs(bits - Math.round(bits));

/** The longest bit that explains the pulses. A high one may hold idle time, so only one of those has to fit. */
function bitTimeOf([lows, highs]: readonly Duration[][]): Duration | undefined {
  if (lows.length < 2) return undefined;
  const shortest = Math.min(...lows, ...highs);
  for (const bit of BITS_IN_SHORTEST.map((bits) => shortest / bits)) {
    const fits = (width: Duration) =>
      width / bit < LONGEST_RUN + 0.5 && offGrid(width / bit) <= PULSE_TOLERANCE;
    if (!lows.every(fits) || !highs.some(fits)) continue;
    const bits = lows.reduce((sum, width) => sum + Math.round(width / bit), 0);
    return lows.reduce((sum, width) => sum + width) / bits;
  }
  return undefined;
}

/** Works out a sender's baud rate from the pulses that follow a sign of trouble, and reports the first wrong one. */
export class RateDetector {
  /** Their widths, by level. */
  private pulses: [Duration[], Duration[]] = [[], []];
  private lastEdge: Time | undefined;
  private level: Bit = 1;
  private frameStart: Time = 0;
  private suspicious = false;
  private done = false;
  private readonly bitTime: Duration;
  private readonly idle: Timer;

  constructor(
    private readonly owner: Scope,
    baud: number,
    private readonly found: (baud: number) => void,
  ) {
    this.bitTime = 1e9 / baud;
    this.idle = owner.timer(() => this.evaluate());
  }

  edge(level: Bit, startsFrame: boolean): void {
    if (this.done) return;
    const now = this.owner.now();
    if (startsFrame && !this.suspicious) this.pulses = [[], []];
    else if (this.lastEdge !== undefined && now > this.lastEdge) {
      this.pulses[this.level].push(now - this.lastEdge);
      this.suspicious ||= now - this.lastEdge < SHORTEST_PULSE * this.bitTime;
    }
    if (startsFrame) this.frameStart = now;
    else if (level === 0)
      this.suspicious ||= offGrid((now - this.frameStart) / this.bitTime) > FALL_TOLERANCE;
    this.lastEdge = now;
    this.level = level;
    if (this.suspicious) this.suspect();
  }

  /** Evaluates the pulses once there are enough of them, or the line has gone idle. */
  suspect(): void {
    if (this.done) return;
    this.suspicious = true;
    const widths = this.pulses.flat();
    if (widths.length >= ENOUGH_PULSES) this.evaluate();
    else if (this.level === 0 || widths.length === 0) this.idle.cancel();
    else this.idle.after(Math.ceil(LONGEST_RUN * Math.max(this.bitTime, Math.min(...widths))));
  }

  private evaluate(): void {
    const bitTime = bitTimeOf(this.pulses);
    this.idle.cancel();
    this.pulses = [[], []];
    this.suspicious = false;
    if (bitTime === undefined || Math.abs(this.bitTime / bitTime - 1) <= RATE_TOLERANCE) return;
    this.done = true;
    this.found(Number((1e9 / bitTime).toPrecision(4)));
  }
}
