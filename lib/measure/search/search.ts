import { counted, grouped } from '../../kernel/counted';
import { PinwaveError } from '../../kernel/errors';
import { option, type OptionRules } from '../../kernel/option-rules';
import { checkOptions, checkValue } from '../../kernel/options';
import { formatTime, ms, seconds, type Duration, type Time } from '../../kernel/time';
import type { Board } from '../../net/simulation';
import type { Timing } from '../distribution';
import type { EdgeWait, InterruptRequest, RequestWait } from '../request';
import { BOARD } from '../rules';
import { Alignments } from './alignments';
import { Bench, type Plan } from './bench';
import { Coverage, type Gap } from './coverage';
import { planFor } from './plan';
import { replay, type Replay } from './replay';
import { confirm, Exposed, Scan, type Search } from './scan';
import { EDGE, INTERRUPT_NAME, PIN_NAME, PURPOSE, type PinEdge, type Stimulus } from './stimulus';
import { Tally, type Candidate } from './tally';

/** Where and how far a latency search looks. */
export interface SearchOptions {
  /** Other pins, each of which may make one edge at any time. */
  readonly with?: readonly PinEdge[];
  /** Where the window starts; 60 ms by default. */
  readonly from?: Time;
  /** The length of the window; 2 ms by default. */
  readonly window?: Duration;
  /** The search fails if a handler has not started this long after its edge; 1 s by default. */
  readonly within?: Duration;
  /** The most trials to replay, and as many again for `with`. The default depends on the window. */
  readonly replays?: number;
  /** The random seed of every simulation that the search builds. */
  readonly seed?: number;
  /** Reports the progress in trials. `total` is an estimate until the last call. */
  readonly onProgress?: (done: number, total: number) => void;
}

/** A search for the latency after an edge on a pin. */
export interface WorstLatencyOptions extends SearchOptions {
  /** A pin of the chip, such as `P42`, or `mcu.P42` where there are several chips. */
  readonly pin: string;
  /** The edge that the search makes on the pin. */
  readonly edge: 'rise' | 'fall';
  /** Which of the interrupts that the edge raises; by default, the first. */
  readonly interrupt?: string;
}

/** A search for the latency of any interrupt, whose flag the search raises itself. */
export interface InterruptSearchOptions extends SearchOptions {
  /** Such as `UART`, or `mcu.UART` where there are several chips. */
  readonly interrupt: string;
}

/** A trial that was replayed and measured. */
export interface Witness<Wait = RequestWait> extends InterruptRequest<Wait> {
  /** When to make the edge, or to raise the flag, to see it again. */
  readonly edgeNs: Time;
  /** That edge and the other pins' edges, for `applyStimuli`. */
  readonly stimuli: readonly Stimulus[];
}

/** The result of a search. `time` and `cycles` run from the request to its handler's start, with a sample per trial. */
export interface WorstLatency extends Timing {
  /** The name of the interrupt. */
  readonly interrupt: string;
  /** The longest latency in nanoseconds. */
  readonly max: Duration;
  /** The trial with the longest latency; of several, the earliest. */
  readonly worst: Witness;
  /** The same from the edge or the raised flag, and so with any wait behind a cleared enable bit. */
  readonly fromEdge: Timing & { readonly max: Duration; readonly worst: Witness<EdgeWait> };
  /**
   * If a flag that the search raised waits longest behind its own handler, which takes two requests in quick
   * succession: the worst case among those raised at other times.
   */
  readonly worstOutsideHandler: Witness | undefined;
  /** Whether every trial in the window was settled. Even then, see `notCovered`. */
  readonly exhaustive: boolean;
  /** What the search left out that could make the latency longer. */
  readonly notCovered: readonly Gap[];
  /** How many trials were measured on a board of their own. */
  readonly replays: number;
  /** Why no trial could be worked out from a recorded run, if so. */
  readonly replayReason: string | undefined;
}

export const SEARCH_DEFAULTS = { from: ms(60), window: ms(2), within: seconds(1) } as const;

const TRIALS_PER_CYCLE = 2;

/** How many replays a search may take to settle every trial, and how many where even that would not do. */
interface Limits {
  readonly most: number;
  readonly sample: number;
}

/** A pin's trials are all settled in a window in which the clock makes up to this many cycles, whatever it costs. */
const MOST_CYCLES_IN_FULL = 100_000;

async function cyclesIn(plan: Plan, idle: readonly Stimulus[]): Promise<number> {
  const bench = await Bench.build(plan, idle);
  const clock = bench.target.cycleClock(PURPOSE);
  await bench.runTo(plan.from - 1);
  const before = clock.count;
  await bench.runTo(plan.from + plan.window);
  return clock.count - before;
}

/** Each replay runs from time 0, so a long window can afford fewer. `trials` is an estimate. */
async function defaultLimits(plan: Plan, idle: readonly Stimulus[], trials: number): Promise<Limits> {
  const affordable = (time: Duration) => Math.max(200, Math.min(6000, Math.floor(time / plan.window)));
  const [most, sample] = [affordable(seconds(400)), affordable(seconds(12))];
  if (trials < most || !('pin' in plan.subject)) return { most, sample };
  const cycles = await cyclesIn(plan, idle);
  // A cycle's two trials, and room for those that check the forecasts or stand for a standby.
  return { most: cycles > MOST_CYCLES_IN_FULL ? most : Math.max(most, 3 * cycles), sample };
}

export const SEARCH_OPTIONS: OptionRules<SearchOptions> = {
  with: option.listOf(option.object({ pin: option.required(PIN_NAME), edge: option.required(EDGE) })),
  from: option.positiveDuration,
  window: option.positiveDuration,
  within: option.positiveDuration,
  replays: option.whole({ min: 1, max: Infinity }),
  seed: option.rule('a number', Number.isFinite),
  onProgress: option.callback,
};

const PIN_OPTIONS: OptionRules<WorstLatencyOptions> = {
  pin: option.required(PIN_NAME),
  edge: option.required(EDGE),
  interrupt: INTERRUPT_NAME,
  ...SEARCH_OPTIONS,
};
const INTERRUPT_OPTIONS: OptionRules<InterruptSearchOptions> = {
  interrupt: INTERRUPT_NAME,
  ...SEARCH_OPTIONS,
};

export const timesOf = (options: SearchOptions): Record<keyof typeof SEARCH_DEFAULTS, number> => ({
  from: options.from ?? SEARCH_DEFAULTS.from,
  window: options.window ?? SEARCH_DEFAULTS.window,
  within: options.within ?? SEARCH_DEFAULTS.within,
});

/** A search's result, and the board that has replayed its worst case. */
export interface Finding {
  readonly found: WorstLatency;
  readonly witness: Replay;
}

async function witnessOf(
  { plan, tally }: Search,
  { edgeNs, others }: Candidate,
): Promise<Replay | undefined> {
  tally.replays++;
  return replay(plan, others, edgeNs);
}

class NoTrials extends PinwaveError {}

function noTrials({ plan, tally }: Search): NoTrials {
  const { interrupt, from, window } = plan;
  const span = `from ${formatTime(from)} to ${formatTime(from + window)}`;
  return new NoTrials(
    tally.unserved > 0
      ? `No flag that is raised ${span} gets its handler: ${interrupt} is not enabled, or the firmware clears the flag first, as it does when the request only wakes the chip`
      : `${interrupt} cannot be raised ${span}: its flag is set already, or the chip is in reset or has no clock`,
  );
}

function gapsOf({ tally, plan }: Search, alignments: Alignments | undefined): Gap[] {
  const gaps: Gap[] = [];
  const add = (kind: Gap['kind'], explanation: string) => gaps.push({ kind, explanation });
  const atLimit = 'when the limit on replays was reached';
  if (tally.untried > 0)
    add('untried', `${grouped(tally.untried)} of the trials were still unsettled ${atLimit}.`);
  if (alignments?.isComplete === false)
    add('untried', `Times for the other pins' edges were still untried ${atLimit}.`);
  if (alignments)
    add('other-edges', `The other pins made no edge before ${formatTime(alignments.earliest)}.`);
  if (tally.unserved > 0) {
    const trials = counted(tally.unserved, 'trial');
    add(
      'unserved',
      `In ${trials} the firmware cleared the flag of ${plan.interrupt} or left it disabled, so no handler ran.`,
    );
  }
  return gaps;
}

async function searchOnce(
  plan: Plan,
  idle: readonly Stimulus[],
  { most, sample }: Limits,
  replayReason: string | undefined,
  onProgress: (part: number) => void,
): Promise<Finding> {
  const [tally, coverage] = [new Tally(), new Coverage(plan.from, plan.window)];
  const search = { plan, isExposed: replayReason !== undefined, sample, tally, coverage };
  const share = idle.length > 0 ? 0.1 : 1;
  const { longest } = await new Scan(search, plan, idle, most, (part) => onProgress(share * part)).run();
  if (tally.trials === 0) throw noTrials(search);
  const alignments =
    idle.length > 0
      ? new Alignments(search, idle, sample, (part) => onProgress(share + (1 - share) * part))
      : undefined;
  await alignments?.run(longest);

  const [worst, worstFromEdge] = [tally.fromRequest.worst, tally.fromEdge.worst] as Candidate[];
  const witness = await witnessOf(search, worst);
  const isSame = worst.edgeNs === worstFromEdge.edgeNs && worst.others === worstFromEdge.others;
  const edgeWitness = isSame ? witness : await witnessOf(search, worstFromEdge);
  confirm(worst.edgeNs, worst, witness?.request);
  confirm(worstFromEdge.edgeNs, worstFromEdge, edgeWitness?.fromEdge);
  const [{ request, bench }, { fromEdge, bench: edgeBench }] = [witness, edgeWitness] as Replay[];

  const gaps = gapsOf(search, alignments);
  const [timing, edgeTiming] = [tally.fromRequest.timing, tally.fromEdge.timing];
  const found = {
    interrupt: plan.interrupt,
    ...timing,
    max: timing.time.max,
    worst: { ...request, edgeNs: worst.edgeNs, stimuli: bench.stimuli },
    fromEdge: {
      ...edgeTiming,
      max: edgeTiming.time.max,
      worst: { ...fromEdge, edgeNs: worstFromEdge.edgeNs, stimuli: edgeBench.stimuli },
    },
    worstOutsideHandler: undefined,
    exhaustive: !gaps.some(({ kind }) => kind === 'untried'),
    notCovered: [...gaps, ...coverage.gaps(bench.target, plan.interrupt)],
    replays: tally.replays,
    replayReason,
  };
  return { found, witness: witness as Replay };
}

async function addWorstOutsideHandler(
  finding: Finding,
  plan: Plan,
  searchWith: (plan: Plan) => Promise<Finding>,
): Promise<Finding> {
  const { found } = finding;
  const isBehindItself = found.worst.waits.some(({ interrupt }) => interrupt === plan.interrupt);
  if ('pin' in plan.subject || !isBehindItself) return finding;
  try {
    const { worst, replays } = (await searchWith({ ...plan, skipsOwnHandler: true })).found;
    return { ...finding, found: { ...found, worstOutsideHandler: worst, replays: found.replays + replays } };
  } catch (error) {
    if (error instanceof NoTrials) return finding;
    throw error;
  }
}

/** `findWorstLatency` for options that have been checked. `named` is the interrupt that a pin is to raise. */
export async function search(
  board: Board,
  subject: Stimulus,
  options: SearchOptions,
  named?: string,
): Promise<Finding> {
  const idle = (options.with ?? []).map(({ pin, edge }) => ({ pin, edge }));
  const { plan, cycle, ...known } = await planFor(
    { board, seed: options.seed, subject, ...timesOf(options) },
    idle,
    named,
  );
  const total = Math.ceil((TRIALS_PER_CYCLE * plan.window) / cycle);
  const { replays } = options;
  const limits = replays ? { most: replays, sample: replays } : await defaultLimits(plan, idle, total);
  let done = 0;
  const onProgress = (part: number) => {
    done = Math.max(done, Math.min(total - 1, Math.floor(part * total)));
    options.onProgress?.(done, total);
  };

  for (let { replayReason } = known; ;) {
    try {
      const searchWith = (each: Plan) => searchOnce(each, idle, limits, replayReason, onProgress);
      const finding = await addWorstOutsideHandler(await searchWith(plan), plan, searchWith);
      const trials = Math.max(done, finding.found.cycles.count);
      options.onProgress?.(trials, trials);
      return finding;
    } catch (error) {
      if (!(error instanceof Exposed)) throw error;
      if (replayReason !== undefined) {
        throw new PinwaveError(
          'Two runs of the board with the same stimuli differ. It must keep nothing between runs, and use only its seed for chance',
        );
      }
      replayReason = error.message;
    }
  }
}

/**
 * Finds how long an interrupt can wait, after an edge on a pin or whenever its flag is set. It tries each side of every
 * cycle edge in a window: most trials follow from one recorded run, and the rest are replayed on fresh boards. The
 * result says whether all were settled, and what the window left out.
 */
export async function findWorstLatency(
  board: Board,
  options: WorstLatencyOptions | InterruptSearchOptions,
): Promise<WorstLatency> {
  checkValue('findWorstLatency', 'the board', board, BOARD);
  const given: Partial<WorstLatencyOptions> = Object(options);
  if (given.interrupt !== undefined && given.pin === undefined && given.edge === undefined) {
    const { interrupt } = checkOptions(
      'findWorstLatency',
      options as InterruptSearchOptions,
      INTERRUPT_OPTIONS,
    );
    return (await search(board, { interrupt }, options)).found;
  }
  const { pin, edge, interrupt } = checkOptions(
    'findWorstLatency',
    options as WorstLatencyOptions,
    PIN_OPTIONS,
  );
  return (await search(board, { pin, edge }, options, interrupt)).found;
}
