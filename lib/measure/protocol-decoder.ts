import { Subscription, type Observable } from 'rxjs';
import { PinwaveError } from '../kernel/errors';
import { RANK } from '../kernel/kernel';
import type { Scope } from '../kernel/scope';
import { Emitter } from '../kernel/stream';
import type { Time } from '../kernel/time';
import { Timer } from '../kernel/timer';
import { checkPin } from '../net/check-pin';
import type { Pin } from '../net/pin';
import type { Simulation } from '../net/simulation';
import { SettledLine, type DecodedLine } from './decoded-line';

/** Something that a decoder found wrong. It is no diagnostic, because a probe changes nothing. */
export interface ProtocolFault {
  /** When the fault was found. */
  readonly timeNs: Time;
  /** `level` is a line that floats or lies between its thresholds, and `checksum` a wrong parity bit or CRC. */
  readonly kind: 'framing' | 'timing' | 'level' | 'checksum';
  /** What is wrong, as a sentence. */
  readonly message: string;
}

/** What the transactions of all protocols have. */
export interface Transaction {
  /** When it began. */
  readonly startNs: Time;
  /** The end of the last thing that was decoded in it. */
  readonly endNs: Time;
  /** The faults that were found while it was in progress. */
  readonly faults: readonly ProtocolFault[];
}

/** A piece of a decoder's lane. They come in order, and do not overlap. */
export interface Annotation {
  readonly startNs: Time;
  readonly endNs: Time;
  readonly text: string;
  /** A fault was found in its transaction since the annotation before it, or during this one. */
  readonly faulty: boolean;
}

/** A long run keeps the latest transactions, but the first faults, from which the others usually follow. */
const KEPT_TRANSACTIONS = 65_536;
const KEPT_FAULTS = 1000;

const decodersBySimulation = new WeakMap<Scope, ProtocolDecoder[]>();

/** All that were made on a simulation's pins, oldest first. */
export const decodersOf = (sim: Scope): readonly ProtocolDecoder[] => decodersBySimulation.get(sim) ?? [];

/** The first fault with each message, so that a repeated one does not hide the one that explains it. */
export function distinctFaults({ faults }: ProtocolDecoder, most: number): ProtocolFault[] {
  const seen = new Set<string>();
  return faults.filter(({ message }) => !seen.has(message) && seen.add(message)).slice(0, most);
}

/**
 * The base of a probe that turns the levels of some pins into transactions. It listens from its construction until
 * `stop`, and the workbench, the report and the command's summary show what it finds.
 */
export abstract class ProtocolDecoder<T extends Transaction = Transaction> {
  /** @internal */
  transactionCount = 0;
  /** @internal */
  faultCount = 0;
  /** The simulation that the decoder's pins belong to. */
  protected readonly sim: Simulation;
  readonly #protocol: string;
  readonly #namesake: DecodedLine;
  readonly #lines = new Map<Pin, SettledLine>();
  readonly #subscription = new Subscription();
  readonly #settled: Timer;
  readonly #transactions: T[] = [];
  readonly #faults: ProtocolFault[] = [];
  readonly #finished: Emitter<Transaction>;
  readonly #flagged: Emitter<ProtocolFault>;
  readonly #annotated: Emitter<Annotation>;
  readonly #brokenRules = new Set<string>();
  #open: (Transaction & { endNs: Time; readonly faults: ProtocolFault[] }) | undefined;
  #laneEnd: Time = 0;
  /** The time of the last fault that no annotation shows yet. */
  #unmarkedFault: Time | undefined;

  /** The decoder is named after the protocol and that pin. */
  protected constructor(protocol: string, pin: Pin) {
    const sim = (this.sim = checkPin(pin?.owner?.root, pin).owner.root as Simulation);
    this.#protocol = protocol;
    this.#namesake = new SettledLine(pin);
    this.#settled = new Timer(sim, () => this.#look(), RANK.check);
    this.#finished = new Emitter(sim, `a transaction of ${this.#title}`);
    this.#flagged = new Emitter(sim, `a fault of ${this.#title}`);
    this.#annotated = new Emitter(sim, `an annotation of ${this.#title}`);
    decodersBySimulation.set(sim, [...decodersOf(sim), this]);
  }

  /** The name of its lane, such as `I2C SDA`. */
  get name(): string {
    const alike = decodersOf(this.sim).filter((other) => other.#title === this.#title);
    return alike[0] === this ? this.#title : `${this.#title} #${alike.indexOf(this) + 1}`;
  }

  /** Each transaction, when it has ended. */
  get transaction$(): Observable<T> {
    return this.#finished as Observable<Transaction> as Observable<T>;
  }

  /** The latest 65,536 transactions, oldest first. The last may still be in progress, and then goes on growing. */
  get transactions(): readonly T[] {
    return this.#transactions.slice(-KEPT_TRANSACTIONS);
  }

  /** Each fault, when it is found. */
  get fault$(): Observable<ProtocolFault> {
    return this.#flagged;
  }

  /** The first 1,000 faults, within transactions and between them. */
  get faults(): readonly ProtocolFault[] {
    return [...this.#faults];
  }

  /** @internal */
  get annotation$(): Observable<Annotation> {
    return this.#annotated;
  }

  /** Stops listening. A transaction that is in progress stays as it is, and is not emitted. */
  stop(): void {
    this.#subscription.unsubscribe();
    this.#settled.cancel();
  }

  /** Is called after each instant in which a line has changed its level, once that instant has settled. */
  protected abstract decode(): void;

  /** Adds a pin to those that are listened to. */
  protected line(pin: Pin): DecodedLine {
    const { sim } = this;
    if (this.#lines.has(checkPin(sim, pin))) {
      this.stop();
      throw new PinwaveError(`The ${this.#protocol} decoder is given ${pin.path} for two of its lines`);
    }
    const line = new SettledLine(pin);
    this.#lines.set(pin, line);
    // A scenario may make an edge in this very instant.
    if (sim.kernel.started) line.update();
    this.#subscription.add(sim.on(pin.level$, () => void (this.#settled.pending || this.#settled.after(0))));
    return line;
  }

  /** A timer for sampling. Its action runs once its instant has settled, and after `decode`. */
  protected timer(action: () => void): Timer {
    const sample = () => {
      if (this.#settled.pending) this.#look();
      if (!this.#subscription.closed) action();
    };
    return new Timer(this.sim, sample, RANK.check);
  }

  /** Finishes the transaction in progress, and makes `details` the next. The caller goes on filling it in. */
  protected begin<Details extends Omit<T, keyof Transaction>>(startNs: Time, details: Details): Details {
    this.finish();
    this.#brokenRules.clear();
    this.#open = Object.assign(details, { startNs, endNs: this.sim.now(), faults: [] });
    this.transactionCount++;
    if (this.#transactions.length === 2 * KEPT_TRANSACTIONS) this.#transactions.splice(0, KEPT_TRANSACTIONS);
    this.#transactions.push(this.#open as Transaction as T);
    return details;
  }

  /** Emits the transaction in progress, if there is one. */
  protected finish(): void {
    if (this.#open === undefined) return;
    this.#open = undefined;
    this.#finished.emit(this.#transactions[this.#transactions.length - 1]);
  }

  /** Writes a text in the lane, from an earlier time until now. The transaction in progress reaches as far. */
  protected annotate(since: Time, text: string): void {
    const now = this.sim.now();
    const startNs = Math.max(since, this.#laneEnd);
    const endNs = (this.#laneEnd = Math.max(now, startNs + 1));
    const faulty = (this.#unmarkedFault ?? -1) >= (this.#open?.startNs ?? since);
    this.#unmarkedFault = undefined;
    if (this.#open) this.#open.endNs = now;
    this.#annotated.emit({ startNs, endNs, text, faulty });
  }

  /** Records a fault. A driver repeats its mistakes, so each `rule` counts once until the next transaction begins. */
  protected flag(kind: ProtocolFault['kind'], message: string, rule = message): void {
    if (this.#subscription.closed || this.#brokenRules.has(rule)) return;
    this.#brokenRules.add(rule);
    const fault = { timeNs: this.sim.now(), kind, message };
    if (this.faultCount++ < KEPT_FAULTS) this.#faults.push(fault);
    this.#open?.faults.push(fault);
    this.#unmarkedFault = fault.timeNs;
    this.#flagged.emit(fault);
  }

  get #title(): string {
    return `${this.#protocol} ${this.#namesake.name}`;
  }

  #look(): void {
    this.#settled.cancel();
    let changed = false;
    for (const line of this.#lines.values()) changed = line.update() || changed;
    if (changed) this.decode();
    for (const line of this.#lines.values()) line.edge = undefined;
  }
}
