import { targetsOf, type Target } from '../../chip/target';
import { PinwaveError } from '../../kernel/errors';
import type { Scope } from '../../kernel/scope';
import type { Time } from '../../kernel/time';
import { ChipEvents } from '../../measure/chip-events';
import { OutputWatcher } from '../../measure/pin-output';
import { decodersOf, distinctFaults } from '../../measure/protocol-decoder';
import { withNetNames } from '../../net/net-names';
import { pinsOf } from '../../net/netlist';
import type { Simulation } from '../../net/simulation';
import { viewOf } from '../../part/view';
import type { BoardInfo, Findings, LatencyState, Readings } from '../protocol';
import { channelsOf, idOf, lanesOf, type Channel } from './channels';
import { firstTraces, sparePinsOf } from './first-traces';
import { watchInterrupts } from './latencies';
import { listingOf, withoutFolders } from './listing';
import { LiveWiring } from './live-wiring';
import { chipView } from './ports';

const MOST_DIAGNOSTICS = 500;
const MOST_FAULTS = 20;

/** The workbench's hold on one simulation. It only looks, so the results stay what they were. */
export class Probes {
  readonly targets: readonly Target[];
  readonly channels: ReadonlyMap<string, Channel>;
  private readonly scopes: readonly Scope[];
  private readonly latencies: readonly (() => LatencyState | undefined)[];
  private readonly events: readonly ChipEvents[];
  private readonly outputs: readonly OutputWatcher[];
  private readonly wiring: LiveWiring;
  private readonly since: Time;

  constructor(readonly sim: Simulation) {
    this.scopes = sim.descendants();
    const targets = (this.targets = targetsOf(sim));
    this.channels = channelsOf(sim, targets);
    this.latencies = targets.flatMap(watchInterrupts);
    this.events = targets.map((target) => new ChipEvents(target));
    const drivers = targets.length > 0 ? targets.map(({ chip }) => chip) : sim.children;
    this.outputs = drivers.flatMap(pinsOf).map((pin) => new OutputWatcher(pin));
    this.wiring = new LiveWiring(sim, this.channels);
    this.since = sim.now();
  }

  get lanes(): string[] {
    return lanesOf(this.sim, this.targets).map(idOf);
  }

  get firstTraces(): string[] {
    return firstTraces(this.sim, this.targets);
  }

  /** Worth showing once the firmware makes an edge on them. */
  get spareTraces(): string[] {
    return this.targets.flatMap(sparePinsOf).map(({ path }) => path);
  }

  get readings(): Readings {
    return { parts: this.parts, wiring: this.wiring.state };
  }

  get parts(): Readings['parts'] {
    return this.scopes.flatMap((scope) => {
      const target = this.targets.find(({ chip }) => chip === scope);
      const view = target ? chipView(target, viewOf(scope)) : viewOf(scope);
      return view ? [{ path: scope.path, view }] : [];
    });
  }

  get findings(): Findings {
    const { sim, since } = this;
    const diagnostics = sim.diagnostics
      .slice(0, MOST_DIAGNOSTICS)
      .map((each) => ({ ...each, line: undefined, message: withoutFolders(this.targets, each.message) }));
    return {
      since,
      shortfalls: this.outputs.flatMap(({ pin, shortfall }) =>
        shortfall ? { path: withNetNames(sim, pin.path), ...shortfall } : [],
      ),
      histories: this.events.map(({ target, resets, wakeUps }) => ({
        path: target.path,
        resets: [...resets],
        wakeUps: [...wakeUps],
      })),
      decoders: decodersOf(sim).map((decoder) => ({
        name: decoder.name,
        transactionCount: decoder.transactionCount,
        faultCount: decoder.faultCount,
        faults: distinctFaults(decoder, MOST_FAULTS),
      })),
      diagnostics,
      unlistedDiagnostics: sim.diagnostics.length - diagnostics.length + sim.droppedDiagnostics,
      latencies: this.latencies.flatMap((read) => read() ?? []),
    };
  }

  part(path: string): Scope {
    const part = this.scopes.find((scope) => scope.path === path);
    if (!part) throw new PinwaveError(`The board has no part ${path}`);
    return part;
  }

  target(index: number): Target {
    if (Object.hasOwn(this.targets, index)) return this.targets[index];
    throw new PinwaveError('The board has no such processor');
  }

  async describe(name: string): Promise<BoardInfo> {
    const chips = this.targets.map(async (target) => ({
      path: target.path,
      offers: target.offers,
      listing: await listingOf(target),
      registers: target.registers.map(({ declaration }) => declaration),
    }));
    const channels = [...this.channels].map(([id, { kind }]) => ({ id, kind }));
    return { name, channels, chips: await Promise.all(chips), wiring: this.wiring.initial };
  }
}
