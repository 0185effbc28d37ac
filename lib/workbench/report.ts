import type { Simulation } from '../net/simulation';
import type { BoardState } from './protocol';
import { renderPage } from './server/html';
import { Debugger } from './session/debugger';
import { Probes } from './session/probes';
import { Traces } from './session/traces';

/** Keeps the file to some tens of megabytes at the most. */
const MOST_SAMPLES = 2_000_000;

/** Watches a run that someone else drives, and then renders it as a page that needs no server. */
export class Report {
  private readonly probes: Probes;
  private readonly traces = new Traces(MOST_SAMPLES);

  /** `shown` names the channels, in place of those that the workbench would choose. */
  constructor(sim: Simulation, shown?: readonly string[]) {
    const probes = (this.probes = new Probes(sim));
    this.traces.choose(probes, shown && [...probes.lanes, ...shown]);
    for (const track of this.traces.recorded) this.traces.record(probes, track);
  }

  async html(name: string, error: string | undefined): Promise<string> {
    const { probes, traces } = this;
    const time = probes.sim.now();
    traces.reached(time);
    const state: BoardState = {
      time,
      end: time,
      activity: 'paused',
      flatOut: true,
      note: '',
      error,
      ...probes.readings,
      chips: probes.targets.map((target) => new Debugger(target).read(target)),
      ...probes.findings,
    };
    const board = await probes.describe(name);
    return (await renderPage({ load: name, revision: 0, board, state, tracks: traces.chunksAfter([]) })).html;
  }
}
