import type { Simulation } from '../../net/simulation';
import { Wiring } from '../../wiring/wiring';
import type { BoardWiring, WiringState } from '../protocol';
import type { Channel } from './channels';
import { channelsForNet } from './first-traces';

/** Follows a board's wiring by looking at it whenever a page asks. */
export class LiveWiring {
  private readonly first: Wiring;
  /** As the board's own function left it. */
  readonly initial: BoardWiring;
  private present: Wiring;
  private rewired: BoardWiring | undefined;

  constructor(
    private readonly sim: Simulation,
    private readonly channels: ReadonlyMap<string, Channel>,
  ) {
    this.first = this.present = new Wiring(sim);
    this.initial = this.describe(this.first);
  }

  get state(): WiringState {
    if (!this.present.isCurrent) {
      this.present = new Wiring(this.sim, this.first);
      const now = this.describe(this.present);
      this.rewired = JSON.stringify(now) === JSON.stringify(this.initial) ? undefined : now;
    }
    return { ...this.present.readings, rewired: this.rewired };
  }

  private describe({ netlist, probes }: Wiring): BoardWiring {
    return { netlist, channels: probes.map((pin) => channelsForNet(pin, this.channels)) };
  }
}
