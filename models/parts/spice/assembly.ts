import {
  controlledSwitch,
  currentOf,
  currentSource,
  inductor,
  Module,
  PinwaveError,
  traceQuantity,
  voltageOf,
  voltageSource,
  weightedSum,
  type Pin,
  type PinOptions,
  type Quantity,
  type SourceElement,
  type SourceValue,
} from 'pinwave';
import { BipolarDevice, JunctionDevice, MosfetDevice } from '../devices';
import type { Formula, Variable } from './reader/formula';
import { refuse } from './reader/messages';
import { GROUND, keyOf, LEAK_OHMS, type Element, type Named, type Netlist } from './reader/netlist';
import { playWaveform } from './source-waveform';
import { watchSpikes } from './spikes';
import { weakNodesOf } from './weak-nodes';

/** A module's protected methods for making pins and elements, which it lends to the assembly. */
export interface ElementFactory {
  readonly module: Module;
  pin(name: string, options: PinOptions): Pin;
  resistor: Module['resistor'];
  capacitor: Module['capacitor'];
}

/** An X card, or an element that messages may have to name. */
class InnerModule extends Module {
  readonly factory: ElementFactory = {
    module: this,
    pin: this.pin.bind(this),
    resistor: this.resistor.bind(this),
    capacitor: this.capacitor.bind(this),
  };

  /** Without this, `pinwave run` would list each of its currents. */
  summary(): undefined {
    return undefined;
  }
}

/** `.ic` holds a node through this until time begins. */
const HOLDING_OHMS = 1e-3;

/** The junctions of each kind of semiconductor, as places among its nodes. */
const JUNCTIONS: Partial<Record<Element['kind'], readonly (readonly [number, number])[]>> = {
  junction: [[0, 1]],
  bipolar: [
    [1, 0],
    [1, 2],
  ],
  mosfet: [
    [3, 0],
    [3, 2],
  ],
};

/** Makes the pins and the elements of a netlist in a module. */
export class Assembly {
  /** The pins and the currents, by their keys in the netlist. */
  readonly pins = new Map<string, Pin>();
  readonly currents = new Map<string, Quantity>();
  readonly ports = new Map<string, Pin>();
  readonly #factories = new Map<string, ElementFactory>();
  readonly #paths = new Set<string>();
  readonly #sources = new Map<Element, SourceElement>();
  readonly #curves = new Map<Variable, Quantity>();
  readonly #weakNodes: ReadonlySet<string>;

  constructor(top: ElementFactory, netlist: Netlist, currentStep: number) {
    const { module } = top;
    this.#factories.set('', top);
    this.pins.set(GROUND, module.sim.ground);
    this.#addNodes(netlist);
    this.#weakNodes = weakNodesOf(netlist);

    // A control may be the current of any element, so switches come late and the sources' values last.
    const elements = [...netlist.elements.values()];
    for (const element of elements) if (element.kind !== 'switch') this.#add(element);
    for (const element of elements) if (element.kind === 'switch') this.#add(element);
    for (const [element, source] of this.#sources) withPlace(element, () => this.#setValue(element, source));

    for (const element of elements.filter(({ hidden }) => !hidden)) {
      const owner = this.#factoryOf(element.within).module;
      const name = this.#freeName(owner, `I(${element.name})`);
      traceQuantity(owner, name, this.#currentOf(keyOf(element)), { step: currentStep });
    }
    if (elements.some(({ kind }) => kind in JUNCTIONS || kind === 'switch')) {
      for (const element of elements) {
        if (element.kind === 'inductor')
          watchSpikes(
            module,
            element,
            element.nodes.map((key) => this.#pinOf(key)),
          );
      }
    }
    for (const [key, { volts }] of netlist.held) {
      const pin = this.#pinOf(key);
      pin.write({ volts, ohms: HOLDING_OHMS });
      module.timer(() => pin.write('z')).after(0);
    }
  }

  #addNodes({ nodes, ports, isDeck }: Netlist): void {
    const { module, pin: makePin } = this.#factoryOf([]);
    for (const [port, key] of ports) {
      const name = this.#freeName(module, port);
      const analogName = this.#freeName(module, `${name}_volts`);
      const pin = makePin(name, { passive: true, optional: isDeck || key === GROUND, analogName });
      this.ports.set(port, pin);
      if (key === GROUND) module.sim.connect(pin, module.sim.ground);
      else this.pins.set(key, pin);
    }
    for (const [key, node] of nodes) if (!this.pins.has(key)) this.pins.set(key, this.#innerPin(node));
  }

  #innerPin({ within, name, hidden }: Named): Pin {
    const { module, pin } = this.#factoryOf(within);
    const free = this.#freeName(module, name);
    return pin(free, { passive: true, optional: true, analogName: hidden ? undefined : free });
  }

  #factoryOf(within: readonly string[]): ElementFactory {
    const key = within.join('\n');
    const known = this.#factories.get(key);
    if (known) return known;
    const parent = this.#factoryOf(within.slice(0, -1)).module;
    const { factory } = new InnerModule(parent, this.#freeName(parent, within[within.length - 1]));
    this.#factories.set(key, factory);
    return factory;
  }

  /** SPICE lets a node have a dot, or the name of an element. */
  #freeName(owner: Module, wanted: string): string {
    const base = wanted.replaceAll('.', '_');
    let name = base;
    for (let count = 2; this.#paths.has(`${owner.path}.${name}`); count++) name = `${base}_${count}`;
    this.#paths.add(`${owner.path}.${name}`);
    return name;
  }

  #pinOf(key: string): Pin {
    return this.pins.get(key) as Pin;
  }

  #currentOf(key: string): Quantity {
    return this.currents.get(key) as Quantity;
  }

  #add(element: Element): void {
    this.currents.set(
      keyOf(element),
      withPlace(element, () => this.#make(element)),
    );
  }

  #make(element: Element): Quantity {
    const { module, resistor } = this.#factoryOf(element.within);
    const pins = element.nodes.map((key) => this.#pinOf(key));
    const [a, b, c, d] = pins;
    const name = () => this.#freeName(module, element.name);
    const owner = () => new InnerModule(module, name());
    const weak = element.nodes.map((key) => this.#weakNodes.has(key));
    for (const [from, to] of JUNCTIONS[element.kind] ?? []) {
      if ((weak[from] || weak[to]) && pins[from] !== pins[to]) resistor(pins[from], pins[to], LEAK_OHMS);
    }
    switch (element.kind) {
      case 'resistor':
        return currentOf(resistor(a, b, element.ohms));
      case 'capacitor':
        return currentOf(owner().factory.capacitor(a, b, element.farads, { initialVolts: element.start }));
      case 'inductor':
        return currentOf(inductor(owner(), a, b, element.henries, { initialAmperes: element.start }));
      case 'switch': {
        const { on, off, onOhms, initiallyClosed } = element;
        const offOhms = element.offOhms < LEAK_OHMS || weak.includes(true) ? element.offOhms : Infinity;
        const control = this.#quantityOf(element.control, element);
        return currentOf(
          controlledSwitch(owner(), a, b, { control, on, off, onOhms, offOhms, initiallyClosed }),
        );
      }
      case 'junction':
        return new JunctionDevice(
          module,
          name(),
          { anode: a, cathode: b },
          element.model,
          weak.includes(true),
        ).current;
      case 'bipolar':
        return new BipolarDevice(
          module,
          name(),
          { collector: a, base: b, emitter: c },
          element.model,
          weak[1] || weak[2],
        ).collectorCurrent;
      case 'mosfet':
        return new MosfetDevice(module, name(), { drain: a, gate: b, source: c, bulk: d }, element.model)
          .drainCurrent;
      default: {
        const source = (element.kind === 'voltage' ? voltageSource : currentSource)(owner(), a, b, 0);
        this.#sources.set(element, source);
        return currentOf(source);
      }
    }
  }

  #setValue(element: Element, source: SourceElement): void {
    if (!('value' in element)) return;
    const { value, within } = element;
    if ('terms' in value) source.value = this.#valueOf(value, element);
    else playWaveform(this.#factoryOf(within).module, source, value);
  }

  #valueOf(formula: Formula, user: Named): SourceValue {
    const { constant, terms } = formula;
    if (terms.length === 0) return constant;
    const [[gain, only]] = terms;
    if (terms.length > 1 || !('of' in only)) {
      return { control: this.#quantityOf(formula, user), gain: 1, offset: constant };
    }
    const points = only.points.map(([x, y]) => [x - only.of.constant, constant + gain * y] as const);
    return { control: this.#quantityOf(only.of, user), points };
  }

  /** Without the formula's constant. */
  #quantityOf({ terms }: Formula, user: Named): Quantity {
    return weightedSum(terms.map(([gain, of]) => [gain, this.#variableOf(of, user)]));
  }

  /** A curve within a formula becomes the voltage of a node of its own. */
  #variableOf(of: Variable, user: Named): Quantity {
    if ('node' in of) return voltageOf(this.#pinOf(of.node));
    if ('element' in of) return this.#currentOf(of.element);
    const known = this.#curves.get(of);
    if (known) return known;
    const { module } = this.#factoryOf(user.within);
    const node = this.#innerPin({ within: user.within, name: `${user.name} term`, hidden: true });
    voltageSource(module, node, module.sim.ground, this.#valueOf({ constant: 0, terms: [[1, of]] }, user));
    const quantity = voltageOf(node);
    this.#curves.set(of, quantity);
    return quantity;
  }
}

/** Adds the line to what an element or a device says of its values. */
function withPlace<T>({ place, name }: Element, make: () => T): T {
  try {
    return make();
  } catch (error) {
    if (!(error instanceof PinwaveError)) throw error;
    return refuse(place, `${name}: ${error.message.replace(/^\S+: /, '')}`);
  }
}
