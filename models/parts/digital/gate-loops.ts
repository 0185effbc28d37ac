import { declareDiagnostic, netOf, type Pin, type Time, type Timer } from 'pinwave';
import { MANY_TOGGLES, type GateCell, type LoopWatcher } from './gate-cell';

const METASTABLE = declareDiagnostic({
  code: 'metastable',
  source: 'Parts',
  cause:
    'A latch made of gates oscillates, because both inputs were released together or a pulse was too short to set it',
  effect: 'Its outputs are unknown until it is set or reset',
});

const LONGEST_LATCH = 32;

/**
 * Does for a loop of gates what noise does on a real board. A ring, which inverts an odd number of times, starts
 * from unknown levels; a latch, which inverts an even number of times, stops oscillating.
 */
export class GateLoops implements LoopWatcher {
  readonly #cell: GateCell;
  readonly #gateOf: (pin: Pin) => GateLoops | undefined;
  readonly #settled: Timer;
  /** The gate that drives each input. One look at a net serves all the gates on it, for that instant. */
  readonly #drivers: { gate: GateLoops | undefined; time: Time }[] = [];
  /** Shared by gates that lie on no ring which waits to start, for as long as none of them sees a change. */
  #noRing: { holds: boolean } | undefined;

  constructor(cell: GateCell, gateOf: (pin: Pin) => GateLoops | undefined) {
    this.#cell = cell;
    this.#gateOf = gateOf;
    this.#settled = cell.out.owner
      .timer(() => (cell.overruled ? this.#resume() : this.#startRing()))
      .after(0);
  }

  stayedUnknown(): void {
    if (!this.#noRing?.holds) this.#settled.after(0);
  }

  unknownsChanged(): void {
    if (this.#noRing) this.#noRing.holds = false;
  }

  /** A loop sustains itself if each of its gates is being toggled by the one before, and by nothing else. */
  toggledOften(): void {
    const loop: GateLoops[] = [this];
    for (let gate = this.#causeOfToggles(); gate !== this; gate = gate.#causeOfToggles()) {
      if (gate === undefined || loop.push(gate) > LONGEST_LATCH) return;
      // One that has just got there has looked for the same loop.
      if (gate.#cell.toggles < MANY_TOGGLES / 2 || gate.#cell.toggles === MANY_TOGGLES) return;
    }
    const cells = loop.map((gate) => gate.#cell);
    if (cells.filter(({ result, levels, cause }) => result !== levels[cause]).length % 2 === 1) return;
    for (const gate of loop) gate.#overrule();
    const paths = cells.map(({ out }) => out.owner.path).sort();
    this.#cell.out.owner.report(
      METASTABLE,
      `The latch of ${paths.join(', ')} is metastable, and may fall either way`,
    );
  }

  #causeOfToggles(): GateLoops | undefined {
    return this.#driverOf(this.#cell.cause);
  }

  /** Holds the output unknown until the levels that were on their way round have died out. */
  #overrule(): void {
    const cell = this.#cell;
    cell.overruled = true;
    cell.toggles = 0;
    cell.output.writeAtOnce('x');
    this.#settled.after(0);
  }

  #resume(): void {
    this.#cell.overruled = false;
    this.#cell.output.write(this.#cell.result);
  }

  /** One gate is given a level, so that one edge goes round: the fundamental. */
  #startRing(): void {
    if (this.#cell.result !== 'x') return;
    const [path, end] = GateLoops.#followUnknown(this);
    const loop = end && path.includes(end) ? path.splice(path.indexOf(end)) : [];
    const odd = loop.filter((gate) => gate.#passes() === 'inverted').length % 2 === 1;
    // A latch is not marked, since another input of an exclusive or can make a ring of it.
    const noRing = (end && end.#noRing?.holds && end.#noRing) || { holds: true };
    for (const gate of odd ? [...path, ...loop] : path) gate.#noRing = noRing;
    if (odd) loop[0].#cell.output.write(0);
  }

  /** Goes back from gate to gate while the unknown has a single source. Gives the way, and the gate that it ran into. */
  static #followUnknown(first: GateLoops): [path: GateLoops[], end: GateLoops | undefined] {
    const path = new Set<GateLoops>();
    let gate: GateLoops | undefined = first;
    while (gate && !path.has(gate) && !gate.#noRing?.holds) {
      path.add(gate);
      gate = gate.#sourceOfUnknown();
    }
    return [[...path], gate];
  }

  #sourceOfUnknown(): GateLoops | undefined {
    if (!this.#cell.power.powered || this.#passes() === undefined) return undefined;
    const drivers = this.#cell.levels.flatMap((level, n) => (level === 'x' ? [this.#driverOf(n)] : []));
    return drivers.every((driver) => driver === drivers[0]) ? drivers[0] : undefined;
  }

  /** What the gate would do with a level at all of its unknown inputs. */
  #passes(): 'inverted' | 'as it is' | undefined {
    const { logic, lows, highs, unknowns } = this.#cell;
    const [ofLow, ofHigh] = [logic(lows + unknowns, highs, 0), logic(lows, highs + unknowns, 0)];
    return ofLow === ofHigh ? undefined : ofLow === 1 ? 'inverted' : 'as it is';
  }

  #driverOf(input: number): GateLoops | undefined {
    const time = this.#cell.out.owner.now();
    if (this.#drivers[input]?.time === time) return this.#drivers[input].gate;
    const pins = netOf(this.#cell.inputs[input]).map((pin) => ({ pin, gate: this.#gateOf(pin) }));
    const driver = { gate: pins.find(({ pin, gate }) => gate && gate.#cell.out === pin)?.gate, time };
    for (const { pin, gate } of pins) {
      if (gate && gate.#cell.inputs.includes(pin)) gate.#drivers[gate.#cell.inputs.indexOf(pin)] = driver;
    }
    return driver.gate;
  }
}
