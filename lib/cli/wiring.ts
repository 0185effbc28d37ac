import { basename, resolve } from 'node:path';
import type { Command } from 'commander';
import { bundleBuses } from '../wiring/buses';
import { svgOf } from '../wiring/svg';
import { Wiring } from '../wiring/wiring';
import { loadBoard } from './board';
import { addChipOptions, type ChipOptions } from './chip-options';
import { withFilesRead } from './files-read';
import { writeOutputs } from './output-files';
import { setUp } from './simulation-options';
import { withOwnOutput } from './terminal';

interface WiringOptions extends ChipOptions {
  readonly output?: string;
  readonly buses: boolean;
}

export function addWiringCommand(program: Command): void {
  const command = program
    .command('wiring')
    .description("draw a board's parts and nets as SVG")
    .argument('<file>', 'firmware (source or an image), a board file, or a folder with a board.ts')
    .option('-o, --output <file>', 'the SVG file to write (default: standard output)')
    .option('--no-buses', 'draw each line of a bus separately');
  addChipOptions(command).action(wiring);
}

async function wiring(file: string, { output, buses, ...chipOptions }: WiringOptions): Promise<void> {
  // It brings the layout library, which the list of commands does without.
  const { draw } = await import('../wiring/drawing');
  await withOwnOutput((write) =>
    withFilesRead(async (inputs) => {
      const board = await loadBoard(file, chipOptions);
      const { sim } = await setUp(board, {});
      const { netlist, values } = new Wiring(sim);
      const svg = svgOf(draw(buses ? bundleBuses(netlist) : netlist), values, basename(resolve(file)));
      if (output === undefined) write(svg);
      else writeOutputs([[output, svg]], [...inputs, ...board.files]);
    }),
  );
}
