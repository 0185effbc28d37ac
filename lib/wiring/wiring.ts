import { hasOnlyVolts } from '../chip/target';
import { isWaveform } from '../net/drive';
import { namedNets } from '../net/net-names';
import type { Pin } from '../net/pin';
import type { Simulation } from '../net/simulation';
import { boxContentOf, type BoxContent } from './box-content';
import type { Attachment, Net, Netlist, NetlistReadings, NetReading, Part } from './netlist';
import { packagesOf, type Package } from './packages';
import { twoTerminalOf, type TwoTerminal } from './two-terminal';

type LiveNet = Pin['net'];

/** A part with more spare pins than this shows only their number. */
const MOST_SPARE_PINS = 3;

/** A bundler calls a class that mentions itself `_Name`. */
const typeOf = ({ module }: Package) => module.constructor.name.replace(/^_/, '') || 'Module';

function attachmentsOf({ pins }: LiveNet): Attachment[] {
  return pins
    .filter(({ owner }) => owner === owner.root)
    .map(({ name, source }) =>
      name.startsWith('stimulus#') || !source || isWaveform(source)
        ? 'stimulus'
        : { volts: source.volts, ohms: source.ohms },
    );
}

const isIdeal = (each: Attachment): each is Exclude<Attachment, string> =>
  each !== 'stimulus' && each.ohms === 0;

function formatVolts(volts: number): string {
  const text = Math.abs(volts) < 9.995 ? volts.toFixed(2) : Number(volts.toPrecision(3));
  return `${text === '-0.00' ? '0.00' : text} V`;
}

function readingOf({ volts, level, net }: Pin, { isAnalog }: Net): NetReading {
  if (Number.isNaN(volts)) return { level: 'floating', text: 'z' };
  if (net.unknown) return { level: 'between', text: 'x' };
  if (isAnalog || level === 'x') return { level: 'between', text: formatVolts(volts) };
  const inCircuit = net.pins.some(({ elements }) => elements.length > 0);
  return { level: level ? 'high' : 'low', text: inCircuit ? formatVolts(volts) : `${level}` };
}

/** A board's wiring at one moment. It subscribes to nothing, so it makes no edge an event. */
export class Wiring {
  readonly netlist: Netlist;
  /** For each net of the netlist, the pin that reads it: the one that was named, or else a processor's. */
  readonly probes: readonly Pin[];
  private readonly packages: readonly Package[];
  private readonly packageOf = new Map<Pin, Package>();
  private readonly names = new Map<LiveNet, [name: string, pin: Pin]>();
  private readonly shown: ReadonlyMap<Pin, string>;
  private readonly elements: readonly (TwoTerminal | undefined)[];
  private readonly boxes: readonly BoxContent[];
  private readonly joints: readonly unknown[];

  /** The pins that `earlier` shows stay in view, so that a broken joint can be seen. */
  constructor(
    private readonly sim: Simulation,
    private readonly earlier?: Wiring,
  ) {
    this.packages = packagesOf(sim);
    for (const each of this.packages) for (const pin of each.pins) this.packageOf.set(pin, each);
    for (const [name, pin] of namedNets(sim))
      if (!this.names.has(pin.net)) this.names.set(pin.net, [name, pin]);
    const pinsByPart = this.packages.map((each) => this.pinsToShow(each));
    this.shown = new Map(pinsByPart.flat());
    this.elements = this.packages.map(({ module, leads }, n) => {
      const pins = pinsByPart[n].map(([pin]) => pin);
      return pins.length === leads.size ? twoTerminalOf(module, pins) : undefined;
    });
    this.boxes = this.packages.map(({ module, leads, isProcessor }, n) =>
      isProcessor || this.elements[n] ? {} : boxContentOf(module, [...leads.values()]),
    );

    const firstPins = this.firstPins();
    const indices = new Map(firstPins.map(({ net }, n) => [net, n]));
    const parts = this.packages.map((each, n): Part => {
      const pins = this.elements[n]?.pins ?? pinsByPart[n].map(([pin]) => pin);
      return {
        path: each.module.path,
        type: typeOf(each),
        isProcessor: each.isProcessor,
        symbol: this.elements[n]?.symbol,
        innerSymbol: this.boxes[n].innerSymbol,
        hasBoxValue: this.boxes[n].value !== undefined,
        pins: pins.map((pin) => ({
          name: this.shown.get(pin) as string,
          number: pin.options.number?.toString(),
          net: indices.get(pin.net) as number,
        })),
        foldedPins: [...each.leads.keys()].filter((pin) => !this.shown.has(pin)).length,
      };
    });
    this.netlist = { parts, nets: firstPins.map((pin) => this.describeNet(pin)) };
    this.probes = firstPins.map((pin) => this.names.get(pin.net)?.[1] ?? pin);
    this.joints = this.presentJoints();
  }

  /** False once a pin has joined or left a net, or the supply has another voltage. */
  get isCurrent(): boolean {
    const joints = this.presentJoints();
    return joints.every((joint, n) => joint === this.joints[n]);
  }

  get values(): string[] {
    return this.elements.map((element, n) => (element ?? this.boxes[n]).value?.() ?? '');
  }

  get readings(): NetlistReadings {
    return { nets: this.probes.map((pin, n) => readingOf(pin, this.netlist.nets[n])), values: this.values };
  }

  private presentJoints(): unknown[] {
    const { sim } = this;
    const joints: unknown[] = [namedNets(sim).size, sim.children.length, sim.vcc.source];
    for (const { net } of this.packageOf.keys()) joints.push(net, net.pins.length);
    return joints;
  }

  /** One pin of each net, a processor's if it has one. */
  private firstPins(): Pin[] {
    const rank = (pin: Pin) => Number(!this.packageOf.get(pin)?.isProcessor);
    const nets = new Set<LiveNet>();
    return [...this.shown.keys()]
      .sort((a, b) => rank(a) - rank(b))
      .filter(({ net }) => !nets.has(net) && nets.add(net));
  }

  private pinsToShow(part: Package): [Pin, name: string][] {
    const { leads, module } = part;
    const meetsPart = ({ net }: Pin) =>
      net.pins.some((other) => (this.packageOf.get(other) ?? part) !== part);
    const isWired = (pin: Pin) =>
      this.names.has(pin.net) ||
      pin.net.pins.some((other) => other !== pin && (leads.has(other) || this.packageOf.get(other) !== part));
    const spare = new Set([...leads.keys()].filter((pin) => pin.options.optional && !isWired(pin)));
    const folds = spare.size > MOST_SPARE_PINS && part.pins.some(meetsPart);

    // An inner node comes into view where a board has wired it, unless a lead stands for its net.
    const reached = new Set([...leads.keys()].map(({ net }) => net));
    const isTapped = (pin: Pin) => {
      if (pin.owner === module) return isWired(pin);
      const isWanted = this.names.has(pin.net) || (meetsPart(pin) && !attachmentsOf(pin.net).some(isIdeal));
      return isWanted && !reached.has(pin.net) && reached.add(pin.net);
    };
    return part.pins
      .filter(
        (pin) =>
          this.earlier?.shown.has(pin) || (leads.has(pin) ? !(folds && spare.has(pin)) : isTapped(pin)),
      )
      .map((pin) => [pin, leads.get(pin) ?? pin.path.slice(module.path.length + 1)]);
  }

  private describeNet(pin: Pin): Net {
    const name = this.names.get(pin.net)?.[0];
    const attachments = attachmentsOf(pin.net);
    const rail = attachments.find(isIdeal);
    return {
      label: name ?? `${this.packageOf.get(pin)?.module.path}.${this.shown.get(pin)}`,
      isNamed: name !== undefined,
      isAnalog: pin.net.pins.some(hasOnlyVolts),
      railVolts: rail?.volts,
      attachments: attachments.filter((each) => each !== rail),
    };
  }
}
