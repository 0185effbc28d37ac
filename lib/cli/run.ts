import type { Command } from 'commander';
import { addressOf, formatTime, hex, PinwaveError, recordSpiceDeck, seconds, type Duration } from 'pinwave';
import type { AddressSpace, Target } from '../chip/target';
import { findVariable } from '../firmware/data-types';
import { messageOf } from '../kernel/errors';
import { decodersOf } from '../measure/protocol-decoder';
import type { Simulation } from '../net/simulation';
import { loadBoard } from './board';
import { addChipOptions, type ChipOptions } from './chip-options';
import { withFilesRead } from './files-read';
import { holdSignals, prepareOutputs, writeOutputs } from './output-files';
import { watchActivity, type Activity } from './run/activity';
import { jsonOf } from './run/json';
import type { Outcome } from './run/outcome';
import { runInSlices, type Ending } from './run/slices';
import { summaryOf } from './run/summary';
import { UartBridge } from './run/uart-bridge';
import { startVcd } from './run/vcd';
import { loadTerminal } from './shipped-models';
import { addSimulationOptions, setUp, type SimulationSetup } from './simulation-options';
import { UsageError, withOwnOutput, type Write } from './terminal';
import {
  parseDump,
  parseDuration,
  parseFrequency,
  parseList,
  parsePlace,
  repeatable,
  type Dump,
  type Place,
} from './values';

interface RunOptions extends ChipOptions, SimulationSetup {
  readonly for?: Duration;
  readonly until?: Place;
  readonly dump?: readonly Dump[];
  readonly vcd?: string;
  readonly html?: string;
  readonly spice?: string;
  readonly trace?: readonly string[];
  readonly json?: boolean;
  readonly uart?: boolean;
  readonly baud?: number;
}

/** With --json there is no activity, and nobody pays for watching it. */
type Watched = Outcome & { readonly activity?: Activity };

export function addRunCommand(program: Command): void {
  const command = program
    .command('run')
    .description('run firmware or a board, and print a summary')
    .argument('<file>', 'firmware (source or an image), a board file, or a folder with a board.ts')
    .option('--for <time>', 'the simulated time to run, such as 200ms (default: 1s)', parseDuration)
    .option(
      '--until <label|address>',
      'stop before that instruction; fail if --for expires first',
      parsePlace,
    )
    .option(
      '--dump <address:length>',
      'print memory at the end, from an address or a symbol (repeatable)',
      repeatable(parseDump),
    )
    .option('--vcd <file>', 'write the waveforms as a VCD file')
    .option('--html <file>', 'write a report with the waveforms, displays and timing')
    .option('--spice <file>', "write the board's circuit and its stimuli as a deck for ngspice")
    .option(
      '--trace <paths>',
      'limit --vcd and --html to these pins, nets, signals, modules, decoders or variables',
      repeatable(parseList),
    )
    .option('--json', 'print one JSON object instead of the summary')
    .option('--uart', "connect the chip's UART to standard input and output")
    .option('--baud <rate>', "the baud rate for --uart (default: the firmware's)", parseFrequency);
  addChipOptions(addSimulationOptions(command)).action(run);
}

async function run(file: string, options: RunOptions): Promise<void> {
  if (options.baud && !options.uart) throw new UsageError('--baud needs --uart');
  if (options.trace && !options.vcd && !options.html) throw new UsageError('--trace needs --vcd or --html');
  const toStandardError: Write = (data) => process.stderr.write(data);

  await withOwnOutput(async (write) => {
    let outcome: Watched;
    try {
      const writeUart = options.json ? toStandardError : write;
      outcome = await withFilesRead((inputs) => simulate(file, options, inputs, writeUart));
    } catch (error) {
      if (options.json && !(error instanceof UsageError)) write(jsonOf({ failure: messageOf(error) }));
      throw error;
    }
    if (outcome.activity) (options.uart ? toStandardError : write)(summaryOf(outcome, outcome.activity));
    else write(jsonOf(outcome));
    if (outcome.failure !== undefined) throw new PinwaveError(outcome.failure);
  });
}

async function simulate(
  file: string,
  options: RunOptions,
  inputs: string[],
  writeUart: Write,
): Promise<Watched> {
  const { board, files, explain } = await loadBoard(file, options);
  const { sim, target } = await setUp({ board, files }, options);
  const chipFor = (flag: string): Target => {
    if (target) return target;
    throw new PinwaveError(`${flag} needs a chip, and ${file} has none: no module has a cpu.registers.pc`);
  };

  const { for: end = seconds(1), until, vcd, html, spice } = options;
  inputs.push(...files, ...(options.uart ? ['/dev/stdin'] : []));
  prepareOutputs({ '--html': html, '--vcd': vcd, '--spice': spice }, inputs);
  const goal$ = until === undefined ? undefined : goalOf(chipFor('--until'), until);
  const readers = (options.dump ?? []).map((dump) => readerOf(chipFor('--dump'), dump));
  const trace = options.trace && withoutLanes(sim, options.trace, html !== undefined);
  const activity = options.json ? undefined : watchActivity(sim);
  const uart = options.uart
    ? new UartBridge(chipFor('--uart'), await loadTerminal(), writeUart, options)
    : undefined;
  const report =
    html === undefined
      ? undefined
      : (await import('./view/report')).startReport(sim, target?.chip, {
          trace,
          file,
          files: inputs,
          html,
        });

  let failure: string | undefined;
  const written: string[] = [];
  /** One output that cannot be written costs neither the others nor the summary. */
  const finish = async (path: string, write: () => boolean | Promise<boolean>) => {
    try {
      if (await write()) written.push(path);
    } catch (error) {
      if (!(error instanceof PinwaveError)) throw error;
      failure = failure === undefined ? error.message : `${failure}\n${error.message}`;
    }
  };
  const release = holdSignals([vcd, html, spice].filter((path) => path !== undefined));
  try {
    const endVcd = vcd === undefined ? undefined : startVcd(sim, target, vcd, inputs, trace);
    const deck = spice === undefined ? undefined : recordSpiceDeck(sim);
    failure = await runInSlices(sim, { end, goal$, link: uart }).then(
      (ending) => failureOf(ending, sim.now(), until, target),
      (error: unknown) => messageOf(explain(error)),
    );
    if (vcd && endVcd) await finish(vcd, endVcd);
    if (html && report) await finish(html, () => report(failure).then(() => true));
    if (spice && deck) {
      await finish(spice, () => {
        writeOutputs([[spice, deck.stop()]], inputs);
        return true;
      });
    }
  } finally {
    uart?.close();
    release();
  }
  return { sim, target, activity, dumps: readers.map((read) => read()), written, failure };
}

/** The report always has the decoders' lanes, and a VCD file cannot hold one. */
function withoutLanes(sim: Simulation, names: readonly string[], hasReport: boolean): string[] {
  const isLane = (name: string) => decodersOf(sim).some((decoder) => decoder.name === name);
  const lane = names.find(isLane);
  if (lane === undefined || hasReport) return names.filter((name) => !isLane(name));
  throw new UsageError(`--trace: ${lane} is a decoder's lane, which only the report of --html shows`);
}

/** A number that the chip has no address for is wrong usage, whereas a name may just be missing from the firmware. */
function addressFor(flag: string, target: Target, space: AddressSpace, place: Place, length = 1): number {
  const end = target.addresses(space);
  if (typeof place === 'string' || place + length <= end) return addressOf(target.chip, place, space);
  throw new UsageError(
    `${flag}: expected ${length > 1 ? 'a range ending by' : 'an address from 0 to'} 0x${hex(end - 1)}`,
  );
}

const goalOf = (target: Target, place: Place) =>
  target.reaches(addressFor('--until', target, 'code', place), '--until');

function readerOf(target: Target, { place, length: given }: Dump): () => Outcome['dumps'][number] {
  const length = given ?? (findVariable(target.firmware.variables, `${place}`)?.type.size || 1);
  const address = addressFor('--dump', target, 'data', place, length);
  const read = () => ({ address, bytes: target.dump(address, length, '--dump') });
  // What cannot be read is refused before a long run, not after it.
  read();
  return read;
}

function failureOf(ending: Ending, now: number, until?: Place, target?: Target): string | undefined {
  if (ending === 'interrupted') return `Interrupted at ${formatTime(now)}`;
  if (ending !== 'time' || until === undefined) return undefined;
  const goal = typeof until === 'number' ? `0x${hex(until, 1)}` : until;
  return `${goal} was not reached in ${formatTime(now)}; ${target?.path} is ${target?.whereabouts()}`;
}
