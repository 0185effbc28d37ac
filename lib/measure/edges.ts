import type { Subscription } from 'rxjs';
import { option } from '../kernel/option-rules';
import { checkValue } from '../kernel/options';
import { Signal, type ReadonlySignal } from '../kernel/signal';
import type { Time } from '../kernel/time';
import { Input, type Bit } from '../net/input';

/** Anything with edges: a pin, one of its inputs, or a signal that is true or false. */
export type EdgeSource = Input | ReadonlySignal<boolean> | ReadonlySignal<Bit>;

/** A rise or a fall that `recordEdges` has seen. */
export interface Edge {
  /** When it happened. */
  readonly timeNs: Time;
  /** The level after the edge. */
  readonly level: Bit;
}

/** A running record of edges, as `recordEdges` returns it. */
export interface EdgeRecorder {
  /** The edges so far, oldest first. */
  readonly edges: readonly Edge[];
  /** Ends the recording. The edges stay readable. */
  stop(): void;
}

const EDGE_SOURCE = option.rule(
  'a pin, or a signal that is true or false',
  (value) => value instanceof Input || value instanceof Signal,
);

export function checkEdgeSource(who: string, source: EdgeSource): void {
  checkValue(who, 'what is measured', source, EDGE_SOURCE);
}

/**
 * Passes on the edges that outlast their instant, so that a glitch of a few delta cycles is none.
 * It holds each one back until the next comes or `flush` is called, which costs the kernel no event.
 */
export class SettledEdges {
  private held: Bit | undefined = undefined;
  private heldSince: Time = 0;
  private readonly subscription: Subscription;

  constructor(
    source: EdgeSource,
    private readonly listener: (time: Time, level: Bit) => void,
  ) {
    const { owner } = source;
    this.subscription = owner.root.on(source.rise$, () => this.hold(owner.now(), 1));
    this.subscription.add(owner.root.on(source.fall$, () => this.hold(owner.now(), 0)));
  }

  flush(): void {
    const { held } = this;
    this.held = undefined;
    if (held !== undefined) this.listener(this.heldSince, held);
  }

  stop(): void {
    this.subscription.unsubscribe();
    this.flush();
  }

  private hold(time: Time, level: Bit): void {
    if (this.held !== undefined && this.heldSince === time) {
      this.held = undefined;
      return;
    }
    this.flush();
    this.held = level;
    this.heldSince = time;
  }
}

/** Keeps every edge from now on. For a long run, `watchWave` keeps statistics only. */
export function recordEdges(source: EdgeSource): EdgeRecorder {
  checkEdgeSource('recordEdges', source);
  const edges: Edge[] = [];
  const settled = new SettledEdges(source, (timeNs, level) => edges.push({ timeNs, level }));
  return {
    get edges() {
      settled.flush();
      return edges;
    },
    stop: () => settled.stop(),
  };
}
