import { resolve } from 'node:path';
import type { Simulation } from 'pinwave';
import type { MB89950 } from 'pinwave/mb89950';
import { traceChannels } from '../../trace/channels';
import { Report } from '../../workbench/report';
import { idOf } from '../../workbench/session/channels';
import { prepareOutput, writeOutputs } from '../output-files';
import { UsageError } from '../terminal';
import { adapters } from './adapters';
import { entryOf } from '../board';
import { titleOf } from './source';

interface ReportPlan {
  /** The board or firmware, and all that it read. */
  readonly file: string;
  readonly files: readonly string[];
  readonly html: string;
  readonly vcd?: string;
  /** Paths, or the bare names of the chip's pins. */
  readonly trace?: readonly string[];
}

/** Watches the run from now on, and gives the function that writes the report. */
export function startReport(
  sim: Simulation,
  chip: MB89950 | undefined,
  { file, files, html, vcd, trace }: ReportPlan,
) {
  if (vcd !== undefined && resolve(vcd) === resolve(html))
    throw new UsageError('--html and --vcd name one file');
  prepareOutput(html, files);
  const chosen = trace?.map((name) => chip?.ownPins.find((pin) => pin.name === name) ?? name);
  const report = new Report(sim, adapters, chosen && traceChannels(sim, { only: chosen }).map(idOf));
  return async (failure: string | undefined): Promise<void> =>
    writeOutputs([[html, await report.html(titleOf(entryOf(file)), failure)]], files);
}
