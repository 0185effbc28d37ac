import type { Processor } from '../../chip/processor';
import { pinsOf } from '../../net/netlist';
import type { Simulation } from '../../net/simulation';
import { Report } from '../../workbench/report';
import { idOf } from '../../workbench/session/channels';
import { prepareOutput, writeOutputs } from '../output-files';
import { entryOf } from '../board';
import { tracedChannels } from '../traced';
import { titleOf } from './source';

interface ReportPlan {
  /** The board or firmware, and all that it read. */
  readonly file: string;
  readonly files: readonly string[];
  readonly html: string;
  /** Paths, the bare names of the chip's pins, or variables. */
  readonly trace?: readonly string[];
}

/** Watches the run from now on, and gives the function that writes the report. */
export function startReport(
  sim: Simulation,
  chip: Processor | undefined,
  { file, files, html, trace }: ReportPlan,
) {
  prepareOutput(html, files);
  const pins = chip ? pinsOf(chip) : [];
  const report = new Report(sim, trace && tracedChannels(sim, pins, trace).map(idOf));
  return async (failure: string | undefined): Promise<void> =>
    writeOutputs([[html, await report.html(titleOf(entryOf(file)), failure)]], files);
}
