import type { Scope } from '../kernel/scope';
import { formatTime, type Duration } from '../kernel/time';
import type { Drive } from '../net/drive';
import type { Net } from '../net/net';
import { netNameOf } from '../net/net-names';
import { Pin } from '../net/pin';
import type { Simulation } from '../net/simulation';
import type { Element } from '../net/solver/elements';
import type { SourceValue } from '../net/solver/sources';
import { DEVICE_CARDS, deviceOf, type SpiceDevice } from './devices';
import { ElementCards } from './element-cards';
import type { History } from './history';
import { card, comment, Names, numberText, timeText } from './text';

/** A source's value, and for how long it had been in force when it was noted. */
export interface Setting {
  readonly value: SourceValue;
  readonly age: Duration;
}

/** The circuit as it was when the recording began, and what has changed since. */
export interface Run {
  readonly elements: readonly Element[];
  readonly nets: ReadonlyMap<
    Net,
    { readonly pins: readonly Pin[]; readonly volts: number; readonly drives: History<Drive | undefined> }
  >;
  readonly states: ReadonlyMap<Element, number>;
  readonly resistances: Map<Element, History<number>>;
  readonly settings: Map<Element, History<Setting>>;
}

/** SPICE's longest step is this share of the run. */
const STEPS = 50_000;

const depthOf = ({ path }: Pin) => path.split('.').length;

/** The text of a run. */
export class Deck {
  readonly text: string;
  readonly #names = new Names();
  readonly #nodes = new Map<Pin, string>();
  readonly #cards: ElementCards;

  constructor(
    private readonly sim: Simulation,
    private readonly run: Run,
    length: Duration,
    cutShort?: string,
  ) {
    const end = Math.max(length, 1);
    const devices = this.#nativeDevices();
    const written = run.elements.filter(({ owner }) => !devices.has(owner));
    const nets = [...run.nets.values()].filter(({ pins }) => !pins.every(({ owner }) => devices.has(owner)));
    for (const { pins } of nets) this.#nameNet(pins);
    this.#cards = new ElementCards(run, written, end, this.#names, (pin) => this.nodeOf(pin) ?? '0');

    const live = nets.filter(({ pins }) => !pins.includes(sim.ground));
    const node = (pins: readonly Pin[]) => this.#nodes.get(pins[0]) ?? '0';
    const section = (title: string, lines: readonly string[]) =>
      lines.length > 0 ? ['', comment(title), ...lines] : [];
    this.text = [
      comment(`A board's circuit over ${formatTime(length)}, written by Pinwave`),
      ...(cutShort === undefined ? [] : [comment(cutShort)]),
      ...(nets.length === 0 ? [comment('The board has no element between two pins'), 'Rnone none 0 1'] : []),
      ...section(
        'Nodes, and the pins on them',
        nets.map(({ pins }) => comment(`${node(pins)}: ${pins.map(({ path }) => path).join(' ')}`)),
      ),
      ...section(
        'What pins, pulls and rails drove',
        live.flatMap(({ pins, drives }) => this.#cards.ofDrives(node(pins), drives)),
      ),
      ...section(
        'Elements',
        written.flatMap((element) => this.#cards.of(element)),
      ),
      ...section(
        'Semiconductors',
        [...devices].flatMap(([owner, device]) => this.#deviceCards(owner, device)),
      ),
      ...section(
        'The state in which the run began',
        live
          .filter(({ volts }) => volts)
          .map(({ pins, volts }) => `.ic v(${node(pins)})=${numberText(volts)}`),
      ),
      ...section('The shunts hold what would float', ['.options rshunt=1e12 method=gear reltol=1e-4']),
      `.tran ${numberText(end / STEPS)}n ${timeText(end)} uic`,
      '.save all',
      ...section(
        "The voltages at the end, each after Pinwave's own",
        live.length === 0
          ? ['.print tran v(none)'].slice(nets.length)
          : live.flatMap(({ pins }) => this.#measure(pins[0], node(pins), end, !cutShort)),
      ),
      '.end\n',
    ].join('\n');
  }

  nodeOf(pin: Pin): string | undefined {
    return this.#nodes.get(pin) ?? pin.net.pins.map((each) => this.#nodes.get(each)).find(Boolean);
  }

  /** A net without a name of its own takes that of a rail, or of a pin that drives it, or else of its outermost pin. */
  #nameNet(pins: readonly Pin[]): void {
    const { ground, vcc } = this.sim;
    const rank = (pin: Pin) =>
      pin === vcc
        ? 0
        : pin.owner === this.sim
          ? Infinity
          : 2 * depthOf(pin) + Number(pin.options.passive === true);
    const [chosen] = pins.toSorted((a, b) => rank(a) - rank(b));
    const name = pins.includes(ground)
      ? '0'
      : this.#names.of((netNameOf(chosen) ?? chosen.path).toLowerCase());
    for (const pin of pins) this.#nodes.set(pin, name);
  }

  /** A device is written as its elements after all if something else senses what goes on inside it. */
  #nativeDevices(): Map<Scope, SpiceDevice> {
    const owners = new Set(this.run.elements.map(({ owner }) => owner));
    const devices = new Map<Scope, SpiceDevice>();
    for (const owner of owners) {
      const device = deviceOf(owner);
      if (device) devices.set(owner, device);
    }
    for (const element of this.run.elements) {
      for (const sensed of element.senses) {
        const pins = devices.get(sensed.owner)?.pins;
        if (!pins || sensed.owner === element.owner) continue;
        const isDiodeCurrent =
          !(sensed instanceof Pin) && pins.length === 2 && sensed.a === pins[0] && sensed.b === pins[1];
        if (!isDiodeCurrent && !(sensed instanceof Pin && pins.includes(sensed)))
          devices.delete(sensed.owner);
      }
    }
    return devices;
  }

  #deviceCards(owner: Scope, { type, pins, model, instance = {} }: SpiceDevice): string[] {
    const name = this.#names.of(`${DEVICE_CARDS[type].letter}_${owner.path}`);
    const modelName = this.#names.of(`model_${owner.path}`);
    const assignments = (parameters: SpiceDevice['model']) =>
      Object.entries(parameters).flatMap(([key, value]) =>
        value === undefined ? [] : `${key}=${numberText(value)}`,
      );
    const inner = this.run.elements.find(
      (element) => element.owner === owner && this.#cards.isSensed(element),
    );
    const [first, ...others] = pins.map((pin) => this.nodeOf(pin) ?? this.#names.of(pin.path));
    const sensing = this.#cards.sensing(inner, first);
    return [
      ...sensing.cards,
      card(name, sensing.node, others, modelName, assignments(instance)),
      card('.model', modelName, type.toUpperCase(), assignments(model)),
    ];
  }

  #measure(pin: Pin, node: string, end: Duration, isKnown: boolean): string[] {
    const measure = `.meas tran ${this.#names.of(`end_${node}`)} find v(${node}) at=${timeText(end)}`;
    if (!isKnown) return [measure];
    const { volts } = pin;
    return [
      comment(`${node}: ${Number.isNaN(volts) ? 'floats' : `${Number(volts.toPrecision(6))} V`}`),
      measure,
    ];
  }
}
