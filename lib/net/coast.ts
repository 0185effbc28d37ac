import { sameSource, type Drive } from './drive';
import type { Net } from './net';
import type { Pin } from './pin';
import type { Pulser } from './pulser';
import type { Edges } from './pulses';
import { combine, contenders } from './resolve';

/** What a net's drivers amount to while one of its pins is low, and while it is high. */
export type Drives = readonly [low: Drive | undefined, high: Drive | undefined];

/** How a net passes over the edges of a pin's pulses without events. */
export interface Coast {
  /** How many edges in a row nothing depends on, up to `most`. */
  lookAhead(edges: Edges, most: number): number;
  /** From now on, whatever reads or changes the net wakes the pulser first. */
  begin(pulser: Pulser): void;
  /** Makes the last of the edges that it has passed the first, to look ahead from there. */
  advance(edges: Edges, passed: number): void;
  /** Leaves the net as the first so many edges would have. */
  end(edges: Edges, passed: number): void;
}

/** Inputs remember no more than the last whole period, so these edges are all that they need to be shown. */
export const EDGES_REMEMBERED = 3;

const isOrdinary = ({ source, options }: Pin) =>
  source === undefined || ('ohms' in source && source.ohms > 0 && !source.unknown && !options.forcing);

/** Undefined if an edge would do more than change the drive, or not even that. */
export function drivesAround(pin: Pin): Drives | undefined {
  const { source, net } = pin;
  const drives: (Drive | undefined)[] = [];
  for (const level of [0, 1]) {
    pin.source = pin.driveOf(level);
    if (!net.pins.every(isOrdinary) || contenders(net.pins).length > 0) break;
    const drivers = net.pins.filter((each) => each.source !== undefined);
    drives.push(drivers.length > 1 ? combine(drivers) : (drivers[0]?.source as Drive | undefined));
  }
  pin.source = source;
  const [low, high] = drives;
  return drives.length === 2 && !sameSource(low, high) ? [low, high] : undefined;
}

/** Of a net that no element touches. */
export class DigitalCoast implements Coast {
  constructor(
    private readonly net: Net,
    private readonly drives: Drives,
  ) {}

  lookAhead(_edges: Edges, most: number): number {
    const isIgnored = (volts = NaN) =>
      this.net.inputs.every(({ floor, ceiling }) => floor <= ceiling && !(volts < floor || volts > ceiling));
    return this.drives.every((drive) => isIgnored(drive?.volts)) ? most : 0;
  }

  begin(pulser: Pulser): void {
    this.net.coasting = pulser;
  }

  end(edges: Edges, passed: number): void {
    this.net.coasting = undefined;
    this.advance(edges, passed);
  }

  advance(edges: Edges, passed: number): void {
    const { net } = this;
    for (let edge = Math.max(passed - EDGES_REMEMBERED, 0); edge < passed; edge++) {
      const drive = (net.source = this.drives[edges.levelAfter(edge)]);
      net.sensePast(drive?.volts ?? NaN);
    }
  }
}
