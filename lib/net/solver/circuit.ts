import { Channel, type Kernel } from '../../kernel/kernel';
import type { Scope } from '../../kernel/scope';
import { Net } from '../net';
import type { Pin } from '../pin';
import { AnalogNet } from './analog-net';
import { FLOATING } from './curve';
import { Element } from './elements';
import { Groups } from './groups';
import { Island, netsAt, pinsAt } from './island';
import type { Observer } from './observer';
import { Search } from './search';
import { byOrder, sortByOrder, WorkList } from './work-list';

/** The analog side of a simulation: it sorts elements into islands, and updates those that have changed. */
export class Circuit extends Channel {
  /** In the order of their making. */
  readonly elements: Element[] = [];
  /** Hears of each resistance and source value that is set, and of each net whose drivers or pins have changed. */
  onChange: ((changed: Element | AnalogNet) => void) | undefined = undefined;
  /** A pin has joined or left an analog net, so that observers may be following the wrong one. */
  repinned = false;
  readonly search = new Search();
  private readonly observers = new Set<Observer>();
  private readonly kernel: Kernel;
  private observersMade = 0;
  private readonly staleObservers: Observer[] = [];
  private nets: AnalogNet[] = [];
  private islands: Island[] = [];
  private made = 0;
  private rewired = false;
  private readonly written = new WorkList<AnalogNet>();
  private readonly disturbed = new WorkList<Island>();
  private changed = new WorkList<AnalogNet>();
  private due = new WorkList<AnalogNet>();
  /** The order of the net that is announcing. */
  private announced = Infinity;

  constructor(readonly root: Scope) {
    super();
    this.kernel = root.kernel;
  }

  get path(): string {
    const nets = [...this.written.toArray(), ...this.disturbed.toArray().flatMap(({ nodes }) => nodes)];
    return [...new Set(nets.map(({ path }) => path))].join(', ');
  }

  /** The wiring stands, and nobody records each change. */
  get allowsShortcuts(): boolean {
    return !this.rewired && !this.repinned && this.onChange === undefined;
  }

  add<E extends Element>(element: E): E {
    element.circuit = this;
    this.attach(element);
    this.elements.push(element);
    return element;
  }

  /** Brings in the pins that an element joins or senses. */
  attach(element: Element): void {
    for (const pin of pinsAt(element)) {
      if (!pin.elements.includes(element)) pin.elements.push(element);
      this.adopt(pin);
    }
  }

  noteChange(element: Element): void {
    element.island?.invalidate();
    this.onChange?.(element);
  }

  addObserver(observer: Observer): void {
    observer.order = this.observersMade++;
    this.observers.add(observer);
  }

  removeObserver(observer: Observer): void {
    this.observers.delete(observer);
    if (observer.listed) this.staleObservers.splice(this.staleObservers.indexOf(observer), 1);
    observer.listed = false;
  }

  queueObserver(observer: Observer): void {
    this.listObserver(observer);
    this.kernel.requestUpdate(this);
  }

  listObserver(observer: Observer): void {
    if (!observer.listed) this.staleObservers.push(observer);
    observer.listed = true;
  }

  /** Moves a pin's whole net to the analog side, so that digital nets need not know that there is one. */
  adopt(pin: Pin): void {
    this.rewire();
    if (pin.net instanceof AnalogNet) return;
    const net = new AnalogNet(this, this.made++);
    this.nets.push(net);
    net.absorb(pin.net);
  }

  rewire(): void {
    for (const island of this.islands) island.coasting?.wake();
    this.rewired = true;
    this.kernel.requestUpdate(this);
  }

  queueNet(net: AnalogNet): void {
    if (!net.queued) this.written.add(net);
    net.queued = true;
    this.kernel.requestUpdate(this);
  }

  queueIsland(island: Island): void {
    this.disturb(island);
    this.kernel.requestUpdate(this);
  }

  queueCrossing(net: AnalogNet): void {
    this.list(net);
    this.kernel.requestUpdate(this);
  }

  /** Has a net's inputs and listeners brought up to date in this delta cycle. */
  list(net: AnalogNet): void {
    if (!net.listed) this.changed.add(net);
    net.listed = true;
  }

  update(): boolean {
    if (!this.repeatChange()) this.updateInFull();
    this.announced = -1;
    return true;
  }

  /** Most delta cycles only take one island through a change that it knows, which needs none of the lists. */
  private repeatChange(): boolean {
    const { written, due } = this;
    if (!this.allowsShortcuts || this.disturbed.size + this.changed.size + this.staleObservers.length > 0)
      return false;
    const island = written.size > 0 ? written.items[0].islands[0] : undefined;
    if (island === undefined) return false;
    const voltages = island.recall(written);
    if (voltages === undefined && !island.glideOn(written)) return false;
    for (let k = 0; k < written.size; k++) {
      const net = written.items[k];
      net.queued = false;
      net.listed = true;
    }
    written.size = due.size = 0;
    const { nodesInOrder } = island;
    for (let k = 0; k < nodesInOrder.length; k++) {
      const net = nodesInOrder[k];
      if (voltages === undefined) net.followGlide();
      else if (net.sleepsOn !== undefined || !net.followAtRest(voltages[net.node])) continue;
      due.add(net);
    }
    return true;
  }

  private updateInFull(): void {
    const { written, disturbed } = this;
    for (let k = 0; k < written.size; k++) this.readDrivers(written.items[k]);
    written.size = 0;
    if (this.rewired) this.findIslands();
    for (let k = 0; k < disturbed.size; k++) {
      const island = disturbed.items[k];
      island.queued = false;
      island.update();
    }
    disturbed.size = 0;

    const due = this.changed;
    this.changed = this.due;
    this.changed.size = 0;
    this.due = due;
    // In a fixed order, because that of their timers depends on who has been watching.
    if (due.size > 1) sortByOrder(due);
    for (let k = 0; k < due.size; k++) {
      const net = due.items[k];
      net.listed = false;
      net.update();
    }
    if (this.repinned || this.staleObservers.length > 0) this.updateObservers();
  }

  announce(): void {
    const { due } = this;
    for (let k = 0; k < due.size; k++) {
      const net = due.items[k];
      this.announced = net.order;
      net.announce();
    }
    this.announced = Infinity;
  }

  /** Whether a net's turn to announce an island's latest solution is still to come. */
  isYetToAnnounce(island: Island, net: AnalogNet): boolean {
    return island.publishedIn === this.kernel.delta && net.order > this.announced;
  }

  announceToo(net: AnalogNet): void {
    this.due.add(net);
    sortByOrder(this.due);
  }

  private readDrivers(net: AnalogNet): void {
    const { isRail: wasRail, islands } = net;
    net.queued = false;
    net.readDrivers();
    this.onChange?.(net);
    this.list(net);
    if (net.isRail !== wasRail) this.rewired = true;
    for (let k = 0; k < islands.length; k++) {
      islands[k].takeDrive(net);
      this.disturb(islands[k]);
    }
  }

  private updateObservers(): void {
    if (this.repinned) {
      this.repinned = false;
      for (const observer of this.observers) {
        observer.bind();
        this.listObserver(observer);
      }
    }
    for (const observer of inOrder(this.staleObservers)) {
      observer.listed = false;
      observer.update();
    }
    empty(this.staleObservers);
  }

  private disturb(island: Island): void {
    if (!island.queued) this.disturbed.add(island);
    island.queued = true;
  }

  /** Islands that the change has not touched stay as they are, with their curves. */
  private findIslands(): void {
    this.rewired = false;
    this.repinned = true;
    const groups = new Groups<Element | AnalogNet>();
    for (const element of this.elements) {
      for (const net of netsAt([element])) if (!net.isRail) groups.join(net, element);
      for (const sensed of element.senses) if (sensed instanceof Element) groups.join(sensed, element);
    }
    const found = groups.sort(this.elements, (element) => element);
    const kept = found.map((elements) =>
      elements[0].island?.matches(elements) ? elements[0].island : undefined,
    );
    const staying = new Set(kept);
    for (const island of this.islands) if (!staying.has(island)) island.retire();
    this.islands = found.map((elements, i) => kept[i] ?? new Island(this, elements));

    this.disturbed.size = 0;
    for (const net of this.nets) net.islands = [];
    for (const island of this.islands) {
      for (const net of [...island.nodes, ...island.rails]) net.islands.push(island);
      if (!this.kernel.started) island.checkReference();
      island.queued = true;
      this.disturbed.add(island);
    }
    for (const net of this.nets) if (net.islands.length === 0) this.release(net);
    this.nets = this.nets.filter(({ islands }) => islands.length > 0);
  }

  /** A net that has lost its last element is digital again. */
  private release(net: AnalogNet): void {
    if (net.inputs.length > 0) new Net(this.root).absorb(net);
    net.follow(FLOATING);
  }
}

/** Setting the length would call into V8's runtime, and give the list's room away. */
function empty<T>(list: T[]): T[] {
  while (list.length > 0) list.pop();
  return list;
}

function inOrder<T extends { readonly order: number }>(items: T[]): T[] {
  for (let i = 1; i < items.length; i++) {
    if (items[i].order < items[i - 1].order) return items.sort(byOrder);
  }
  return items;
}
