import { PinwaveError } from '../../kernel/errors';
import type { Scope } from '../../kernel/scope';
import type { Simulation } from '../../net/simulation';
import type { TraceChannel } from '../../trace/channels';
import type { BoardInfo, BoardState, Findings, LatencyState } from '../protocol';
import type { Adapters, Target } from './adapters';
import { channelsOf, idOf, lanesOf } from './channels';
import { watchInterrupt } from './latencies';
import { viewOf } from './views';

const MOST_FIRST_TRACES = 16;
const MOST_DIAGNOSTICS = 500;

/** The workbench's hold on one simulation. It only looks, so the results stay what they were. */
export class Probes {
  readonly targets: readonly Target[];
  readonly channels: ReadonlyMap<string, TraceChannel>;
  private readonly scopes: readonly Scope[];
  private readonly latencies: readonly (() => LatencyState | undefined)[];

  constructor(
    readonly sim: Simulation,
    private readonly adapters: Adapters,
  ) {
    this.scopes = sim.descendants();
    this.targets = this.scopes.flatMap((scope) => adapters.targetOf(scope) ?? []);
    const chips = this.targets.map(({ chip }) => chip);
    this.channels = channelsOf(sim, chips);
    this.latencies = chips.flatMap((chip) =>
      Object.keys(chip.interrupts).map((name) => watchInterrupt(chip, name)),
    );
  }

  get lanes(): string[] {
    return this.targets.flatMap(({ chip }) => lanesOf(chip).map(idOf));
  }

  get firstTraces(): string[] {
    const chosen = [...this.lanes, ...this.adapters.firstTraces(this.sim)].filter((id) =>
      this.channels.has(id),
    );
    return [...new Set(chosen)].slice(0, MOST_FIRST_TRACES);
  }

  get parts(): BoardState['parts'] {
    return this.scopes.flatMap((scope) => {
      const view = viewOf(scope, this.adapters);
      return view ? [{ path: scope.path, view }] : [];
    });
  }

  get findings(): Findings {
    return {
      diagnostics: this.sim.diagnostics.slice(0, MOST_DIAGNOSTICS),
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
      path: target.chip.path,
      listing: await target.listing(),
      registers: target.registers.map(({ declaration }) => declaration),
    }));
    const channels = [...this.channels].map(([id, { kind }]) => ({ id, kind }));
    return { name, channels, chips: await Promise.all(chips) };
  }
}
