import { Option, type Command } from 'commander';
import { formatTime, PinwaveError, seconds, watchLatency, watchProfile, type Duration } from 'pinwave';
import { loadBoard } from '../board';
import { addChipOptions, type ChipOptions } from '../chip-options';
import { withFilesRead } from '../files-read';
import { prepareOutputs, writeOutputs } from '../output-files';
import { runInSlices } from '../run/slices';
import { addSimulationOptions, setUp, type SimulationSetup } from '../simulation-options';
import { escapeLines, shortenPaths, UsageError, warn, withOwnOutput } from '../terminal';
import { parseDuration } from '../values';
import { profileReport } from './profile-report';

interface ProfileOptions extends ChipOptions, SimulationSetup {
  readonly for: Duration;
  readonly lcov?: string;
  readonly timeline?: string;
}

export function addProfileCommand(program: Command): void {
  const command = program
    .command('profile')
    .description("report the firmware's CPU time, stack depth and supply current")
    .argument('<file>', 'firmware (source or an image), a board file, or a folder with a board.ts')
    .addOption(
      new Option('--for <time>', 'the simulated time to run')
        .argParser(parseDuration)
        .default(seconds(1), '1s'),
    )
    .option('--lcov <file>', 'write line coverage in lcov format')
    .option('--timeline <file>', 'write interrupt handlers and power modes as a Chrome trace, for Perfetto');
  addChipOptions(addSimulationOptions(command)).action((file: string, options: ProfileOptions) =>
    withOwnOutput((write) =>
      withFilesRead((inputs) =>
        runProfile(file, options, inputs, (text) => write(`${escapeLines(shortenPaths(text))}\n`)),
      ),
    ),
  );
}

async function runProfile(
  file: string,
  options: ProfileOptions,
  inputs: string[],
  print: (text: string) => void,
): Promise<void> {
  const { lcov, timeline } = options;
  if (options.for === 0) throw new UsageError('--for must be more than 0');
  const { board, files, explain } = await loadBoard(file, options);
  const { sim, target } = await setUp({ board, files }, options);
  if (!target) throw new PinwaveError(`${file} has no chip to profile`);
  const profile = watchProfile(target.chip);
  const timed = target.offers.latency ? target.interrupts : [];
  const latencies = timed.map(({ name }) => watchLatency(target.chip, name));

  const outputs = (): [string, string][] => [
    ...(lcov === undefined ? [] : [[lcov, profile.toLcov()] as [string, string]]),
    ...(timeline === undefined ? [] : [[timeline, profile.toChromeTrace()] as [string, string]]),
  ];
  // What cannot be written is refused before a long run, not after it.
  outputs();
  inputs.push(...files);
  prepareOutputs({ '--lcov': lcov, '--timeline': timeline }, inputs);

  const ending = await runInSlices(sim, { end: options.for }).catch((error: unknown) => {
    throw explain(error);
  });
  print(profileReport(target, profile, latencies));
  warn(sim.diagnostics.map(({ message, code }) => `${message} [${code}]`));
  writeOutputs(outputs(), inputs);
  if (ending === 'interrupted') throw new PinwaveError(`Interrupted at ${formatTime(sim.now())}`);
}
