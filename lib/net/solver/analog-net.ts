import { RANK } from '../../kernel/kernel';
import { END_OF_TIME, type Time } from '../../kernel/time';
import { Timer } from '../../kernel/timer';
import type { Coast } from '../coast';
import type { Drive, Waveform } from '../drive';
import type { Input } from '../input';
import { hasJustPulsed, Net } from '../net';
import type { Pin } from '../pin';
import type { Pulser } from '../pulser';
import type { Circuit } from './circuit';
import { BAND_MARGIN, Curve, FLOATING, stepOn, tidy } from './curve';
import type { Glide } from './glide';
import { areAtLevel, isUneventful, memorableTimes, nextEventFor, staysQuiet } from './input-events';
import type { Island } from './island';
import type { Observer } from './observer';
import type { Solution } from './solution';
import type { Swing } from './transition';

/** `volts$` emits whenever the voltage, rounded to this, changes. */
const STEP_VOLTS = 0.01;
/** A net that is heard will most likely stay so, and does not ask again for this many changes. */
const CHANGES_AWAKE = 32;

const isHeardInVolts = (pin: Pin) => pin.voltsWatched || pin.sourceWatched;
const hasVoltsWatched = (pin: Pin) => pin.voltsWatched;
/** A change of its island may matter to such an input, though the voltage stays. */
const mindsIsland = (input: Input) => input.needsMargin || input.pin?.sourceWatched === true;
const isHeard = (input: Input) => input.hasWatchers || input.watched || input.pin?.sourceWatched === true;

/**
 * A net that an element touches: a rail if it has an ideal driver, or else a node of an island. A node that nobody
 * listens to sleeps through its island's changes, and goes over them when it is read.
 */
export class AnalogNet extends Net {
  /** What its own drivers amount to. */
  drive: Drive | undefined = undefined;
  /** Its place among its island's nodes, if it is one. */
  node = 0;
  isRail = false;
  /** The island of a node, or those that a rail feeds. */
  islands: Island[] = [];
  /** Whether it is in the circuit's list of nets to announce. */
  listed = false;
  /** Those that follow its voltage, if it is a rail. */
  readonly observers: Observer[] = [];
  /** The island whose solutions it is passing over. */
  sleepsOn: Island | undefined = undefined;
  /** The first of that island's recent solutions which it has not seen. */
  private missed = 0;
  private staysAwakeFor = 0;
  /** One of its inputs minds each change of its island, or has done. */
  private mindsIsland = false;
  /** While there is one, it stands in for the curve. */
  private glide: Glide | undefined = undefined;
  /** No input changes its level or its bit in the present coast. */
  private keepsBits = false;
  private curve = FLOATING;
  /** How far along the curve the inputs have been taken. */
  private seen: Time = 0;
  private stepTime: Time = Infinity;
  private voltsDue = false;
  private readonly timer: Timer;

  constructor(
    private readonly circuit: Circuit,
    readonly order: number,
  ) {
    super(circuit.root);
    // Before all else in its nanosecond, just as when nobody watches.
    this.timer = new Timer(circuit.root, () => this.ring(), RANK.curve);
  }

  /** The present curve, whether or not it has followed. */
  get voltage(): Curve {
    this.coasting?.wake();
    this.glide?.end();
    const island = this.sleepsOn;
    return island?.solution ? island.solution.shown(island.terminalOf(this)) : this.curve;
  }

  override get finalVolts(): number {
    this.wake();
    return tidy(this.curve.final);
  }

  /** Islands need each step of a waveform. */
  override get watched(): boolean {
    return true;
  }

  override get drifting(): boolean {
    this.refresh();
    return super.drifting || (this.moves && this.mayChangeBit(END_OF_TIME));
  }

  override get driftsBeforeNextEdge(): boolean {
    if (this.coastsSteadily) return false;
    this.refresh();
    return super.drifting || (this.moves && this.mayChangeBit(this.nextEdgeTime()));
  }

  /** It is settled, and nobody follows each change of its voltage. */
  get mayCoast(): boolean {
    return !this.queued && !this.listed && !this.unknown && !this.pins.some(isHeardInVolts);
  }

  /** Whoever begins to follow its voltage ends a glide. */
  get mayGlide(): boolean {
    return this.glide !== undefined || !this.pins.some(isHeardInVolts);
  }

  override get justPulsed(): boolean {
    if (this.kernel.delta !== this.kernel.edgeDelta) return false;
    return this.islands.some(({ nodes }) => nodes.some(({ pins }) => pins.some(hasJustPulsed)));
  }

  override addInput(input: Input): void {
    super.addInput(input);
    this.mindsIsland ||= mindsIsland(input);
    this.circuit.repinned = true;
  }

  override remove(inputs: readonly Input[]): void {
    super.remove(inputs);
    this.circuit.repinned = true;
  }

  override invalidate(): void {
    if (this.isRail) for (const island of this.islands) island.coasting?.wake();
    else this.coasting?.wake();
    this.circuit.queueNet(this);
  }

  override refresh(): void {
    if (this.glide !== undefined && this.catchUpWith(this.glide)) return;
    if (this.sleepsOn !== undefined || this.coasting !== undefined) this.wake();
    if (!this.curve.moves) this.seen = this.kernel.now;
    else if (this.catchUp(this.kernel.now)) for (const input of this.inputs) input.skipAnnouncement();
  }

  override refreshLevels(): void {
    if (!this.coastsSteadily) this.refresh();
  }

  override watchersChanged(): void {
    this.mindsIsland ||= this.inputs.some(mindsIsland);
    this.glide?.end();
    this.refresh();
    this.arm();
  }

  override equivalent(): Drive | Waveform | undefined {
    if (this.isRail) return this.source;
    this.wake();
    const ohms = this.resistanceTo(this);
    return ohms === Infinity ? undefined : { volts: this.finalVolts, ohms };
  }

  override resistanceTo(other: Net): number {
    const [island] = this.islands;
    if (this.isRail || island === undefined) return super.resistanceTo(other);
    return other instanceof AnalogNet && island.nodes.includes(other) ? island.resistance(this, other) : 0;
  }

  override coast(pin: Pin): Coast | undefined {
    return this.isRail || !this.circuit.allowsShortcuts ? undefined : this.islands[0]?.coast(this, pin);
  }

  /** For as long as it coasts, it stays between two voltages. */
  beginCoast(pulser: Pulser, lowest: number, highest: number): void {
    this.coasting = pulser;
    this.keepsBits = this.keepsBitsAt(lowest) && this.keepsBitsAt(highest);
    this.timer.cancel();
  }

  beginGlide(glide: Glide): void {
    this.glide = glide;
    this.timer.cancel();
  }

  endGlide(curve: Curve): void {
    this.glide = undefined;
    this.curve = curve;
  }

  /** Does what `followIsland` and `update` would. A curve on which something may have to be an event ends the glide. */
  followGlide(): void {
    this.listed = false;
    this.voltsDue = true;
    this.seen = this.kernel.now;
    const outlook = this.glide?.outlook(this.node);
    this.sense(tidy((outlook ?? this.curve).initial));
    if (outlook !== undefined && this.glide !== undefined && this.armOn(this.glide, outlook)) return;
    this.glide?.end();
    this.arm();
  }

  /** Takes a curve that began some time ago, either where the last one left off or after a gap. */
  followPast(curve: Curve, start: Time, continues: boolean): void {
    if (continues) this.catchUp(start, true);
    this.curve = curve;
    this.sensePast(curve.tidyAt((this.seen = start)));
  }

  /** Takes on what its pins have written. */
  readDrivers(): void {
    this.glide?.end();
    this.refresh();
    const before = this.isRail ? this.drive : undefined;
    const drive = (this.drive = this.resolve());
    const isRail = drive !== undefined && drive.ohms === 0;
    this.isRail = isRail;
    if (isRail && drive.volts !== before?.volts) this.follow(new Curve(drive.volts));
  }

  /** Most changes of an island leave most of its nodes as they were. */
  followIsland(curve: Curve): void {
    if (this.isUnmovedBy(curve)) this.curve = curve;
    else this.take(curve);
  }

  /** Does what `followIsland` and `update` would, from one steady voltage to another. Tells whether to announce it. */
  followAtRest(curve: Curve): boolean {
    const { listed } = this;
    const unmoved = this.isUnmovedBy(curve);
    this.curve = curve;
    if (unmoved) return false;
    this.listed = false;
    this.voltsDue = true;
    this.sense(curve.tidyAt((this.seen = this.kernel.now)));
    // One that is being driven would only be woken by its next edge.
    if (!listed) this.sleepIfUnheard();
    return true;
  }

  follow(curve: Curve): void {
    this.take(curve);
    for (let k = 0; k < this.observers.length; k++) this.circuit.listObserver(this.observers[k]);
  }

  /** Shows the present voltage to the inputs, which may be new or have new thresholds. */
  override update(): boolean {
    this.refresh();
    this.sense(this.curve.tidyAt(this.seen));
    this.arm();
    this.sleepIfUnheard();
    return true;
  }

  /** Takes the inputs through what they have missed, before the island forgets it. */
  skim(recent: readonly Solution[]): void {
    this.replay(recent, recent.length);
    this.missed = 0;
  }

  override announce(): void {
    const { voltsDue } = this;
    this.voltsDue = false;
    const { inputs } = this;
    const { started } = this.kernel;
    let analog = false;
    for (let k = 0; k < inputs.length; k++) {
      const input = inputs[k];
      analog ||= input.heardInVolts;
      input.announce(started);
    }
    if (analog && (voltsDue || this.isRail)) this.announceVolts();
  }

  private get coastsSteadily(): boolean {
    return this.coasting !== undefined && this.keepsBits;
  }

  private keepsBitsAt(volts: number): boolean {
    return this.inputs.every((input) => input.keepsBit(tidy(volts)));
  }

  private get moves(): boolean {
    return this.glide !== undefined || this.curve.moves;
  }

  private nextEdgeTime(): Time {
    let time = END_OF_TIME;
    for (const { pins } of this.islands[0]?.nodes ?? []) {
      for (const { pulser } of pins)
        if (pulser !== undefined && pulser.nextEdgeTime < time) time = pulser.nextEdgeTime;
    }
    return time;
  }

  private mayChangeBit(until: Time): boolean {
    const { glide, seen } = this;
    const steady = (volts: number) => this.keepsBitsAt(volts);
    if (glide !== undefined) {
      const { lowest, highest } =
        until === END_OF_TIME ? glide.outlook(this.node) : glide.follow(this.node, until);
      if (steady(lowest - BAND_MARGIN) && steady(highest + BAND_MARGIN)) return false;
      glide.end();
    }
    const { curve } = this;
    const end = Math.min(curve.end, until);
    return seen < end && !this.circuit.search.surelyStays(curve, seen, end, steady);
  }

  private take(curve: Curve): void {
    this.refresh();
    this.curve = curve;
    this.voltsDue = true;
    this.circuit.list(this);
  }

  private isUnmovedBy(next: Curve): boolean {
    const { curve } = this;
    if (this.listed || curve.moves || next.moves) return false;
    return (next === curve || next.initial === curve.initial) && !this.mindsIsland;
  }

  private sleepIfUnheard(): void {
    if (this.staysAwakeFor > 0) this.staysAwakeFor--;
    else if (this.isRail || this.inputs.some(isHeard)) this.staysAwakeFor = CHANGES_AWAKE;
    else if (this.islands.length > 0) {
      const island = (this.sleepsOn = this.islands[0]);
      island.sleepers++;
      this.missed = island.recent.length;
    }
  }

  private ring(): void {
    this.glide?.end();
    this.catchUp(this.kernel.now);
    this.voltsDue ||= this.seen === this.stepTime;
    this.circuit.queueCrossing(this);
  }

  private wake(): void {
    this.coasting?.wake();
    this.glide?.end();
    const island = this.sleepsOn;
    if (island === undefined) return;
    const { recent } = island;
    // Had it been awake, it would be yet to announce the last change, perhaps to a listener that comes just now.
    const isDue = this.missed < recent.length && this.circuit.isYetToAnnounce(island, this);
    this.replay(recent, recent.length - (isDue ? 1 : 0));
    this.sleepsOn = undefined;
    island.sleepers--;
    if (!isDue) return;
    this.refresh();
    this.curve = recent[recent.length - 1].shown(island.terminalOf(this));
    this.voltsDue = true;
    this.sense(this.curve.tidyAt(this.seen));
    this.circuit.announceToo(this);
  }

  /** Nothing matters from before the last time that every input was at a level. */
  private replay(recent: readonly Solution[], end: number): void {
    const { missed } = this;
    if (missed === end) return;
    const node = (this.sleepsOn as Island).terminalOf(this);
    let first = end - 1;
    while (
      first >= missed &&
      !areAtLevel(this.inputs, recent[first].shown(node).tidyAt(recent[first].span.start))
    )
      first--;
    for (let k = Math.max(first, missed); k < end; k++) {
      this.followPast(recent[k].shown(node), recent[k].span.start, k > first);
    }
  }

  private pass(volts: number, isOver: boolean): void {
    if (isOver) this.sensePast(volts);
    else this.sense(volts);
  }

  private catchUp(now: Time, isOver = false): boolean {
    const { curve, seen } = this;
    this.seen = now;
    if (seen === now || !curve.moves) return false;
    const volts = curve.tidyAt(now);
    if (now - seen > 1 && !curve.simple) {
      for (const time of memorableTimes(this.inputs, this.circuit.search, curve, seen, now))
        this.pass(curve.tidyAt(time), isOver);
    }
    this.pass(volts, isOver);
    return true;
  }

  /** Ends the glide instead, if the inputs may have to remember something on the way. */
  private catchUpWith(glide: Glide): boolean {
    const { inputs } = this;
    const { now } = this.kernel;
    if (this.seen === now) return true;
    const swing = glide.follow(this.node, now);
    if (!glide.monotonic && !inputs.every((input) => isUneventful(input, swing))) {
      glide.end();
      return false;
    }
    this.seen = now;
    this.sense(tidy(swing.final));
    for (let k = 0; k < inputs.length; k++) inputs[k].skipAnnouncement();
    return true;
  }

  /** Schedules the next thing on the curve that someone is waiting for. */
  private arm(): void {
    const { timer } = this;
    this.stepTime = Infinity;
    const next = this.curve.moves ? this.nextEvent() : Infinity;
    if (next < END_OF_TIME) {
      if (!timer.pending || timer.time !== next) timer.at(next);
    } else if (timer.pending) timer.cancel();
  }

  /** What would matter only after the next edge of some pulses is left until then. False if a search is needed. */
  private armOn(glide: Glide, outlook: Swing): boolean {
    const { timer } = this;
    if (this.allStayQuiet(outlook)) {
      if (timer.pending) timer.cancel();
      return true;
    }
    const until = this.nextEdgeTime() + 1;
    if (until >= END_OF_TIME || !this.allStayQuiet(glide.follow(this.node, until))) return false;
    this.stepTime = Infinity;
    timer.at(until);
    return true;
  }

  private allStayQuiet(swing: Swing): boolean {
    const { inputs } = this;
    for (let k = 0; k < inputs.length; k++) if (!staysQuiet(inputs[k], swing, this.volts)) return false;
    return true;
  }

  private nextEvent(): Time {
    const { curve, seen } = this;
    const { search } = this.circuit;
    let next = Infinity;
    if (this.pins.some(hasVoltsWatched) && seen < curve.end) {
      const { onStep, edges } = stepOn(curve, seen, STEP_VOLTS);
      next = Math.min(search.nextExit(curve, seen, onStep, edges), curve.end);
      if (next === curve.end || !onStep(curve.at(next))) this.stepTime = next;
    }
    for (const input of this.inputs) {
      if (staysQuiet(input, curve, this.volts)) continue;
      next = Math.min(next, nextEventFor(input, search, curve, seen, Math.min(next, curve.end)));
    }
    return next;
  }
}
