import { InvalidArgumentError, Option, type Command } from 'commander';
import {
  applyStimuli,
  findWorstLatency,
  formatTime,
  PinwaveError,
  Simulation,
  surveyInterrupts,
} from 'pinwave';
import type { Duration, PinEdge, SearchOptions, Time, WorstLatency } from 'pinwave';
import { merge } from 'rxjs';
import { SEARCH_DEFAULTS } from '../../measure/search/search';
import { chipsOf, chipWithInterrupt, chipWithPin, PURPOSE } from '../../measure/search/stimulus';
import { loadBoard, type LoadedBoard } from '../board';
import { addChipOptions, type ChipOptions } from '../chip-options';
import { withFilesRead } from '../files-read';
import { holdSignals, prepareOutputs } from '../output-files';
import { startVcd } from '../run/vcd';
import { setUp } from '../simulation-options';
import { escapeLines, shortenPaths, UsageError, withOwnOutput } from '../terminal';
import { parseDuration, parseInteger, parseList, repeatable } from '../values';
import { latencyJson, surveyJson } from './latency-json';
import { latencyReport, longestWitness, surveyReport } from './latency-report';

interface LatencyOptions extends ChipOptions {
  readonly pin?: string;
  readonly edge?: 'rise' | 'fall';
  readonly interrupt?: string;
  readonly with?: readonly PinEdge[];
  readonly chip?: string;
  readonly from: Time;
  readonly window: Duration;
  readonly within: Duration;
  readonly replays?: number;
  readonly seed?: number;
  readonly vcd?: string;
  readonly html?: string;
  readonly trace?: readonly string[];
  readonly json?: boolean;
}

const aboveZero = (parse: (text: string) => number) => (text: string) => {
  const value = parse(text);
  if (value > 0) return value;
  throw new InvalidArgumentError('Expected more than 0.');
};

const parseReplays = (text: string) => (text === 'all' ? Infinity : aboveZero(parseInteger)(text));

function parsePinEdge(text: string): PinEdge {
  const [, pin, edge] = /^([^:]+):(rise|fall)$/.exec(text) ?? [];
  if (pin) return { pin, edge: edge as PinEdge['edge'] };
  throw new InvalidArgumentError('Expected PIN:rise or PIN:fall, as in P46:rise.');
}

const timeOption = (name: keyof typeof SEARCH_DEFAULTS, about: string) =>
  new Option(`--${name} <time>`, about)
    .argParser(aboveZero(parseDuration))
    .default(SEARCH_DEFAULTS[name], formatTime(SEARCH_DEFAULTS[name]).replace(' ', ''));

export function addLatencyCommand(program: Command): void {
  const command = program
    .command('latency')
    .description('find the worst-case latency of a pin, of one interrupt, or of all interrupts')
    .argument('<file>', 'firmware (source or an image), a board file, or a folder with a board.ts')
    .option('--pin <name>', 'the pin that receives the edge, such as P42 or mcu.P42')
    .addOption(new Option('--edge <edge>', 'the direction of that edge').choices(['rise', 'fall']))
    .option(
      '--interrupt <name>',
      'the interrupt to measure, such as UART; without --pin, the search sets its flag',
    )
    .option(
      '--with <pin:edge>',
      'another pin that may have one edge at any time (repeatable)',
      repeatable(parsePinEdge),
    )
    .option('--chip <name>', 'the chip to which the other options apply')
    .addOption(timeOption('from', 'the start of the search window'))
    .addOption(timeOption('window', 'the length of the window, in which every cycle is tried'))
    .addOption(timeOption('within', 'fail if a handler has not started this long after its edge'))
    .option(
      '--replays <count>',
      "the maximum number of trials to replay, or 'all' (default: depends on the window)",
      parseReplays,
    )
    .option(
      '--seed <number>',
      'the seed for contact bounce, jitter and random fill (default: 1)',
      parseInteger,
    )
    .addOption(new Option('--workers <count>').argParser(aboveZero(parseInteger)).hideHelp())
    .option('--vcd <file>', 'write the waveforms of the worst case')
    .option('--html <file>', 'write a report of the worst case')
    .option(
      '--trace <paths>',
      'limit --vcd and --html to these pins, nets, signals, modules or variables',
      repeatable(parseList),
    )
    .option('--json', 'print one JSON object instead of the report');
  addChipOptions(command).action((file: string, options: LatencyOptions) => {
    checkUsage(options);
    return withOwnOutput((write) =>
      withFilesRead((inputs) => runSearch(file, options, inputs, (text) => write(`${text}\n`))),
    );
  });
}

function checkUsage({ pin, edge, trace, vcd, html }: LatencyOptions): void {
  if (pin !== undefined && !edge) throw new UsageError('--pin needs --edge rise or --edge fall');
  if (pin === undefined && edge) throw new UsageError('--edge needs --pin');
  if (trace && !vcd && !html) throw new UsageError('--trace needs --vcd or --html');
}

function showStatus(text: string): void {
  if (process.stderr.isTTY) process.stderr.write(`\r\x1b[K${text}`);
}

async function runSearch(
  file: string,
  options: LatencyOptions,
  inputs: string[],
  print: (text: string) => void,
) {
  const { chip, edge, from, window, within, replays, seed, vcd, html, json } = options;
  const loaded = await loadBoard(file, options);
  const { board, explain } = loaded;
  // For the firmware's warnings, which the trials would each repeat.
  await setUp(loaded, { seed, chip });
  inputs.push(...loaded.files);
  prepareOutputs({ '--html': html, '--vcd': vcd }, inputs);

  const onChip = (name: string) => (chip && !name.includes('.') ? `${chip}.${name}` : name);
  const [pin, interrupt] = [options.pin, options.interrupt].map((name) =>
    name === undefined ? name : onChip(name),
  );
  let shown = 0;
  const onProgress = (done: number, total: number) => {
    const percent = Math.floor((100 * done) / total);
    if (percent !== shown) showStatus(`${(shown = percent)} %`);
  };
  const others = options.with?.map((other) => ({ ...other, pin: onChip(other.pin) }));
  const common: SearchOptions = { with: others, from, window, within, replays, seed, onProgress };
  const subject =
    pin !== undefined && edge
      ? { pin, edge, interrupt }
      : interrupt === undefined
        ? undefined
        : { interrupt };

  try {
    let text: string;
    let searches: WorstLatency[];
    if (subject) {
      searches = [await findWorstLatency(board, { ...common, ...subject })];
      text = json ? latencyJson(searches[0]) : latencyReport(searches[0], options);
    } else {
      const survey = await surveyInterrupts(board, { ...common, chip });
      searches = survey.interrupts.flatMap(({ found }) => found ?? []);
      text = json ? surveyJson(survey) : surveyReport(survey, options);
    }
    showStatus('');
    print(json ? text : escapeLines(shortenPaths(text)));
    if (vcd === undefined && html === undefined) return;
    const written = await writeWitness(file, loaded, searches, options, inputs);
    if (!json) print(escapeLines(`\n${written}`));
  } catch (error) {
    showStatus('');
    throw explain(error);
  }
}

/** Runs the longest of the worst cases once more, to the end of its handler. */
async function writeWitness(
  file: string,
  loaded: LoadedBoard,
  searches: readonly WorstLatency[],
  { seed, within, vcd, html, trace }: LatencyOptions,
  inputs: string[],
): Promise<string> {
  const [found] = searches.toSorted((a, b) => b.fromEdge.max - a.fromEdge.max);
  if (!found) throw new PinwaveError('There is no worst case to write');
  const { stimuli, timeNs, duration } = longestWitness(found);
  const sim = new Simulation({ seed });
  await loaded.board(sim);
  applyStimuli(sim, stimuli);
  const [subject] = stimuli;
  const { target } =
    'pin' in subject
      ? chipWithPin(chipsOf(sim), subject.pin)
      : chipWithInterrupt(chipsOf(sim), subject.interrupt);
  const report =
    html === undefined
      ? undefined
      : (await import('../view/report')).startReport(sim, target.chip, { file, files: inputs, html, trace });
  const paths = [vcd, html].filter((path) => path !== undefined);
  const release = holdSignals(paths);
  try {
    const endVcd = vcd === undefined ? undefined : startVcd(sim, target, vcd, inputs, trace);
    await sim.run(timeNs + duration - sim.now());
    await sim.until(merge(target.interrupt(found.interrupt, PURPOSE).running.fall$, sim.after(within)), {
      within,
    });
    endVcd?.();
    await report?.(undefined);
  } finally {
    release();
  }
  return `Wrote ${paths.join(' and ')}, where the ${found.interrupt} handler starts at ${formatTime(timeNs + duration)}.`;
}
