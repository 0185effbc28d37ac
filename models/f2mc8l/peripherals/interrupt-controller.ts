/*
 * The interrupt controller: it offers the CPU the most urgent request, and follows which handlers are running.
 *
 * Pins       none
 * Registers  ILR1 to ILR3, and ILR4 on a chip with 16 requests
 * Assumed    Within a level, the lower IRQ number wins.
 */
import {
  checkOptions,
  checkValue,
  declareDiagnostic,
  declareRegister,
  hex,
  option,
  PinwaveError,
} from 'pinwave';
import type { FieldDeclaration, InterruptAcceptance, InterruptFlag } from 'pinwave';
import type { OptionRules, ReadonlySignal, Signal } from 'pinwave';
import { NEVER, type Observable } from 'rxjs';
import { objectOf } from '../chip/options';
import { NO_REQUEST } from '../cpu/engine';
import type { InterruptEntry } from '../cpu/events';
import { I, IL } from '../cpu/registers';
import { INTERRUPT_ENTRY_CYCLES } from '../cpu/steps';
import { Block, type Host, type InterruptLine } from './block';
import { placed, SIGNAL } from './placement';

/** The size and the place of a chip's interrupt controller. */
export interface InterruptControllerOptions {
  /** 12 by default. */
  readonly irqs?: 12 | 16;
  /** Of ILR1. By default the last level register is at 0x7E. */
  readonly address?: number;
}

/** What requests an interrupt, and on which IRQ. */
export interface InterruptWiring {
  /** From 0 up. It chooses the vector and the field of the level registers. */
  readonly irq: number;
  /** A block's line, or any signal that is true while it requests. */
  readonly line: InterruptLine | ReadonlySignal<boolean>;
}

/** One of a chip's interrupts, as scenarios and tools see it. */
export interface Interrupt<Name extends string = string> {
  /** Its key in the chip's `interrupts`. */
  readonly name: Name;
  /** The number of its request. Within a level, the lower number goes first. */
  readonly irq: number;
  /** From its level register: 1 is the most urgent, and 3 is never accepted. */
  readonly level: number;
  /** Its flag and its enable bit are both set. */
  readonly pending: ReadonlySignal<boolean>;
  /** From the start of the handler's first instruction to the end of its RETI. */
  readonly running: ReadonlySignal<boolean>;
  /** How often the handler has been entered. */
  readonly taken: number;
  /** A cause that found its flag still set, so that one run of the handler has to serve for two. */
  readonly lost$: Observable<void>;
  /** For the latency search. A line that is a plain signal has no flag. */
  readonly flag?: InterruptFlag;
  /** For the latency search: whether the CPU would take the request now, and how long the entry lasts. */
  readonly acceptance?: InterruptAcceptance;
}

const REQUEST_STILL_SET = declareDiagnostic({
  code: 'request-still-set',
  source: 'F²MC-8L family',
  cause: 'An interrupt handler returns without having cleared its request',
  effect: 'The CPU enters the handler again',
});

const OPTIONS: OptionRules<InterruptControllerOptions> = {
  irqs: option.oneOf(12, 16),
  address: option.whole({ min: 0, max: 0xffff }),
};

const SOURCES = objectOf(
  'an object with each under its name, such as { ADC: { irq: 8, line: adc.interrupt } }',
);
const isRequest = (value: unknown) =>
  SIGNAL.accepts(value) && typeof (value as Signal<unknown>).value === 'boolean';
const LINE = option.required(
  option.rule(
    "a block's interrupt line, or a signal of true or false",
    (value) => isRequest(value) || isRequest(Reflect.get(Object(value), 'request')),
  ),
);

const sourceRule = (irqs: number) =>
  option.object({ irq: option.required(option.whole({ min: 0, max: irqs - 1 })), line: LINE });
const SOURCE_RULES = { 12: sourceRule(12), 16: sourceRule(16) };

const IRQS_PER_REGISTER = 4;

const LEVEL_REGISTERS = [0, 1, 2, 3].map((index) => {
  const fields = [0, 1, 2, 3].map((slot): [string, FieldDeclaration] => {
    const irq = IRQS_PER_REGISTER * index + slot;
    const about = `Level of IRQ${irq}: 0 and 1 are the most urgent, 3 is off`;
    return [`L${hex(irq, 1)}`, { bit: 2 * slot, width: 2, access: 'write-only', reset: 3, about }];
  });
  return declareRegister({
    name: `ILR${index + 1}`,
    address: index,
    about: 'Interrupt levels',
    fields: Object.fromEntries(fields),
  });
});

/** A request for the CPU, with its level as it was written, so 0 to 3. */
interface Offer {
  readonly irq: number;
  readonly code: number;
}

const NO_OFFER: Offer = { irq: 0, code: NO_REQUEST };

const requestOf = (line: InterruptWiring['line']) => ('request' in line ? line.request : line);

class Vector<Name extends string = string> implements Interrupt<Name>, Offer, InterruptAcceptance {
  taken = 0;
  code: number = NO_REQUEST;
  /** Its request has not fallen since its handler was entered. */
  unserved = false;
  readonly pending: ReadonlySignal<boolean>;
  readonly lost$: Observable<void>;
  private readonly line: InterruptLine | undefined;

  constructor(
    readonly name: Name,
    readonly irq: number,
    readonly running: Signal<boolean>,
    source: InterruptWiring['line'],
    private readonly controller: InterruptController,
  ) {
    this.line = 'request' in source ? source : undefined;
    this.pending = requestOf(source);
    this.lost$ = this.line?.lost.event$ ?? NEVER;
  }

  get level(): number {
    return this.code || 1;
  }

  get flag(): InterruptFlag | undefined {
    return this.line?.flag;
  }

  get acceptance(): InterruptAcceptance {
    return this;
  }

  get state(): InterruptAcceptance['state'] {
    return this.controller.acceptanceOf(this);
  }

  get entryCycles(): number {
    return INTERRUPT_ENTRY_CYCLES;
  }

  /** What keeps the CPU, with this PS, from a cause that has come. */
  obstacle(ps: number): string | undefined {
    const { name, level } = this;
    if (!this.pending.value) {
      // Flags rise in blocks that nobody uses, and firmware turns off a source that has done its work.
      const cause = level !== NO_REQUEST && this.taken === 0 ? this.line?.disabledCause() : undefined;
      return cause && `${name} has ${cause.flag} set, but ${cause.enable} is clear`;
    }
    if (this.running.value) return undefined;
    const il = (ps & IL) >> 4;
    const masks = [
      level === NO_REQUEST && `its level in ILR${(this.irq >> 2) + 1} is 3`,
      (ps & I) === 0 && 'the I flag is clear',
      level !== NO_REQUEST && level >= il && `IL is ${il}, which masks its level ${level}`,
    ].filter(Boolean);
    return masks.length > 0 ? `${name} is pending, but ${masks.join(' and ')}` : undefined;
  }
}

export class InterruptController extends Block {
  readonly interrupts: Record<string, Interrupt> = {};
  private readonly offers = this.event<Offer>('offer');
  /** The most urgent request, or one of level 3 if there is none. It emits without a delta cycle. */
  readonly offer$ = this.offers.event$;
  /** By IRQ, with holes where nothing is connected. */
  private readonly vectors: Vector[] = [];
  readonly irqs: 12 | 16;
  /** A bit for each request that is pending. */
  private requests = 0;
  /** The handlers under way, the innermost last, each with the place of its frame on the stack. */
  private readonly active: Vector[] = [];
  private readonly frames: number[] = [];
  private readonly cpu: Host['cpu'];

  constructor(chip: Host, name: string, options?: InterruptControllerOptions) {
    super(chip, name);
    const { irqs = 12, address = 0x7f - irqs / IRQS_PER_REGISTER } = checkOptions(this, options, OPTIONS);
    this.irqs = irqs;
    this.cpu = chip.cpu;
    LEVEL_REGISTERS.slice(0, irqs / IRQS_PER_REGISTER).forEach((declaration, index) => {
      this.on(this.register(placed(declaration, { address })).value$, (levels) => {
        this.vectors
          .slice(IRQS_PER_REGISTER * index, IRQS_PER_REGISTER * (index + 1))
          .forEach((vector, slot) => {
            vector.code = (levels >> (2 * slot)) & 3;
          });
        this.arbitrate();
      });
    });
  }

  connect<Name extends string>(
    sources: Readonly<Record<Name, InterruptWiring>>,
  ): Record<Name, Interrupt<Name>> {
    const connected = {} as Record<Name, Interrupt<Name>>;
    for (const name in checkValue(this, 'the interrupts', sources, SOURCES)) {
      const { irq, line } = this.checkSource(name, sources[name]);
      const vector = new Vector(name, irq, this.signal(`${name}Running`, false), line, this);
      this.vectors[irq] = this.interrupts[name] = connected[name] = vector;
      this.on(vector.pending.value$, (pending) => {
        vector.unserved &&= pending;
        this.requests = pending ? this.requests | (1 << irq) : this.requests & ~(1 << irq);
        this.arbitrate();
      });
    }
    return connected;
  }

  override reset(fill?: () => number): void {
    super.reset(fill);
    while (this.active.length > 0) this.leave();
  }

  /** Why causes that have come are not being served. */
  obstacles(ps: number): string[] {
    return this.vectors.flatMap((vector) => vector.obstacle(ps) ?? []);
  }

  /** @internal */
  acceptanceOf({ irq, level }: Interrupt): InterruptAcceptance['state'] {
    if (level === NO_REQUEST) return 'off';
    if (!this.cpu.accepts(level)) return 'masked';
    const goesFirst = (other: Vector) => other.pending.value && (other.level - level || other.irq - irq) < 0;
    return this.vectors.some(goesFirst) ? 'outranked' : 'ready';
  }

  entered({ irq, sp }: InterruptEntry): void {
    // A handler that never returned has lost its frame by now.
    while (this.frames.length > 0 && this.frames[this.frames.length - 1] <= sp) this.leave();
    const vector = this.vectors[irq];
    vector.taken++;
    vector.unserved = vector.pending.value;
    this.active.push(vector);
    this.frames.push(sp);
    this.runInnermost();
  }

  /** `pc` is the address of the RETI. */
  returned(pc: number): void {
    const vector = this.leave();
    this.runInnermost();
    if (!vector?.unserved || vector.code === NO_REQUEST) return;
    this.cpu.check(REQUEST_STILL_SET, `The ${vector.name} handler returns with its request still set`, pc);
  }

  private checkSource(name: string, source: InterruptWiring): InterruptWiring {
    const who = `${this.path}.${name}`;
    const { irq } = checkValue(this, name, source, SOURCE_RULES[this.irqs]);
    if (Object.hasOwn(this.interrupts, name)) throw new PinwaveError(`${who} is connected already`);
    const twin = this.vectors.find((vector) => vector?.pending === requestOf(source.line));
    if (twin) throw new PinwaveError(`${who} has the line of ${twin.name}, which is on IRQ${twin.irq}`);
    if (this.vectors[irq] === undefined) return source;
    const free = [...Array(this.irqs).keys()].filter((other) => this.vectors[other] === undefined);
    throw new PinwaveError(
      `${who} cannot have IRQ${irq}, which is ${this.vectors[irq].name}'s. The free ones are: ${free.join(', ') || 'none'}`,
    );
  }

  /** A handler does not begin while a more urgent request is there to be taken first. */
  private runInnermost(): void {
    const { active } = this;
    if (active.length > 0 && !this.cpu.acceptsRequest) active[active.length - 1].running.write(true);
  }

  private leave(): Vector | undefined {
    const vector = this.active.pop();
    this.frames.pop();
    if (vector && !this.active.includes(vector)) vector.running.write(false);
    return vector;
  }

  private arbitrate(): void {
    let best: Vector | undefined;
    for (let irq = 0, rest = this.requests; rest !== 0; irq++, rest >>= 1) {
      if (rest & 1 && this.vectors[irq].level < (best?.level ?? NO_REQUEST)) best = this.vectors[irq];
    }
    this.offers.notifyNow(best ?? NO_OFFER);
  }
}
