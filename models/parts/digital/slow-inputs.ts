import { declareDiagnostic, type Duration, type Pin, type Scope, type Time, type Timer } from 'pinwave';

const GATE_CHATTER = declareDiagnostic({
  code: 'gate-chatter',
  source: 'Parts',
  cause: "Feedback holds a gate's input at its switching point, where a real gate would act as an amplifier",
  effect: 'The output oscillates, at a rate that has no physical meaning',
});

/** In nanoseconds, on top of the gate's delay. */
const DIP = { beginsWithin: 5, lasts: 50 } as const;
/** An input that swings by less than this hovers, and chatters if it keeps doing so. */
const CHATTER = { volts: 0.05, count: 100 } as const;

/**
 * When a slow input switches a gate, the output's step comes back through the timing resistor and pulls the input
 * back a little, until the next gate has answered. A real gate's gain carries it through that dip; ours waits it out.
 */
export class SlowInputs {
  /** The input that switched last, if it was between its thresholds then. */
  #crossing: { readonly pin: Pin; readonly time: Time; readonly volts: number } | undefined;
  #dip: { readonly began: Time; readonly ends: Time } | undefined;
  #hovers = 0;
  readonly #timer: Timer;

  constructor(
    private readonly gate: Scope,
    private readonly delay: Duration,
    reevaluate: () => void,
  ) {
    this.#timer = gate.timer(reevaluate);
  }

  /** Whether the gate is to take an input's new level now. If not, it is made to look again soon. */
  accepts(pin: Pin): boolean {
    const crosses = pin.marginal && pin.level !== 'x';
    if (pin === this.#crossing?.pin && crosses) {
      if (this.#dips(this.#crossing.time)) return false;
      this.#watchChatter(pin, this.#crossing);
    }
    this.#crossing = crosses ? { pin, time: this.gate.now(), volts: pin.volts } : undefined;
    this.#dip = undefined;
    return true;
  }

  /** The inputs are back at the levels that the gate has taken. */
  recovered(): void {
    this.#dip = undefined;
  }

  #dips(crossed: Time): boolean {
    const { gate, delay } = this;
    const now = gate.now();
    if (this.#dip === undefined && now - crossed > delay + DIP.beginsWithin) return false;
    // No two gates are alike, or a ring of equal RC stages would never get out of step.
    const { began, ends } = (this.#dip ??= {
      began: now,
      ends: now + Math.round((DIP.lasts + 2 * delay) * (1 + gate.random())),
    });
    if (now < ends) this.#timer.at(Math.min(ends, 2 * now - began + 1));
    return now < ends;
  }

  #watchChatter(pin: Pin, last: { time: Time; volts: number }): void {
    // A crossing overshoots by about a nanosecond of its slope, which tells how far the input can have swung.
    const swing = Math.abs(pin.volts - last.volts) * (this.gate.now() - last.time + 1);
    // Only every other change of a chattering gate may follow a dip.
    this.#hovers = swing < CHATTER.volts || this.#dip ? this.#hovers + 2 : Math.max(this.#hovers - 1, 0);
    if (this.#hovers < CHATTER.count) return;
    this.gate.report(GATE_CHATTER, `${pin.path} is held at its switching point, and the gate chatters`);
  }
}
