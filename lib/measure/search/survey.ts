import { filter, merge } from 'rxjs';
import { sourceMember } from '../../chip/members';
import { chooseChip } from '../../chip/target';
import { PinwaveError } from '../../kernel/errors';
import { option, type OptionRules } from '../../kernel/option-rules';
import { checkOptions, checkValue } from '../../kernel/options';
import { formatTime, type Duration } from '../../kernel/time';
import { Simulation, type Board } from '../../net/simulation';
import { watchLatency, type Latency } from '../latency';
import type { InterruptRequest } from '../request';
import { BOARD } from '../rules';
import { Coverage, type Gap } from './coverage';
import { MaskedSections, type MaskedSection } from './masked-sections';
import type { Replay } from './replay';
import { search, SEARCH_OPTIONS, timesOf, type SearchOptions, type WorstLatency } from './search';
import { applyStimuli, chipsOf, PURPOSE } from './stimulus';

/** Which chip a survey looks at, and where. */
export interface SurveyOptions extends SearchOptions {
  /** The path of the chip; by default the board's first. */
  readonly chip?: string;
}

/** One row of a survey. */
export interface SurveyedInterrupt {
  /** The name of the interrupt. */
  readonly interrupt: string;
  /** Its priority level at the end of the window. */
  readonly level: number;
  /** The result of the search for its worst latency. */
  readonly found: WorstLatency | undefined;
  /** Why there could be no search, if there was none. */
  readonly failure: string | undefined;
  /** The longest wait that came about by itself in the window. */
  readonly seen: InterruptRequest | undefined;
  /** Its handler's longest run, in the window or in the worst case, with the handlers that nest in it. */
  readonly handler: { readonly cycles: number; readonly duration: Duration } | undefined;
}

/** The worst latency of each interrupt of a chip, and what masks them. */
export interface InterruptSurvey {
  /** The interrupts that were enabled or fired in the window. */
  readonly interrupts: readonly SurveyedInterrupt[];
  /** The sections of code that kept interrupts waiting, the longest first. */
  readonly maskedSections: readonly MaskedSection[];
  /** Whether each interrupt has a search, and each search is exhaustive. */
  readonly exhaustive: boolean;
  /** What the survey left out that could make a latency longer. */
  readonly notCovered: readonly Gap[];
}

const OPTIONS: OptionRules<SurveyOptions> = { chip: option.text, ...SEARCH_OPTIONS };

/** Runs the window once, as the board is. */
async function observe(board: Board, options: SurveyOptions) {
  const { from, window, within } = timesOf(options);
  const sim = new Simulation({ seed: options.seed });
  await board(sim);
  const chips = chipsOf(sim);
  const target = chooseChip(chips, options.chip) ?? chips[0];
  if (target.interrupts.length === 0) target.lacks('interrupts', PURPOSE);
  applyStimuli(sim, options.with ?? []);
  const coverage = new Coverage(from, window);
  coverage.watch({ sim, target });
  await sim.run(Math.max(0, from - 1 - sim.now()));
  const latencies = target.interrupts.map(({ name }) => watchLatency(target.chip, name));
  const masked = new MaskedSections(target, from + window);
  let hasRun = target.mode !== 'reset' && target.mode !== 'off';
  sim.on(target.modeChange$, (mode) => void (hasRun ||= mode === 'run'));
  await sim.run(window + 1);
  if (!hasRun) {
    const span = `from ${formatTime(from)} to ${formatTime(from + window)}`;
    throw new PinwaveError(`${target.path} is in reset or has no power ${span}: start the window later`);
  }
  const levels = target.interrupts.map(({ level }) => level);
  const isClear = () => !masked.isOpen && !target.interrupts.some(({ running }) => running.value);
  if (!isClear())
    await sim.until(merge(target.steps(PURPOSE).pipe(filter(isClear)), sim.after(within)), { within });
  return { target, coverage, latencies, levels, maskedSections: masked.sections };
}

/** Lets the worst case run on to the end of its handler. */
async function finishHandler(
  { bench: { sim, target }, latency }: Replay,
  within: Duration,
): Promise<Latency> {
  const { running } = target.interrupt(latency.interrupt, PURPOSE);
  await sim.until(merge(running.fall$, sim.after(within)), { within });
  return latency;
}

function longestRun(latencies: readonly Latency[]): SurveyedInterrupt['handler'] {
  const runs = latencies.map(({ handler }) => handler).filter(({ time }) => time.count > 0);
  if (runs.length === 0) return undefined;
  return {
    cycles: Math.max(...runs.map(({ cycles }) => cycles.max)),
    duration: Math.max(...runs.map(({ time }) => time.max)),
  };
}

/** Searches the worst latency of every interrupt that the firmware enables in a window, and lists what masks them. */
export async function surveyInterrupts(board: Board, options: SurveyOptions = {}): Promise<InterruptSurvey> {
  checkValue('surveyInterrupts', 'the board', board, BOARD);
  checkOptions('surveyInterrupts', options, OPTIONS);
  const { target, coverage, latencies, levels, maskedSections } = await observe(board, options);
  const inUse = target.interrupts
    .map((source, n) => ({ source, watched: latencies[n], level: levels[n] }))
    .filter(({ source: { name } }) => coverage.enabled.has(name) || coverage.fired.has(name));

  const interrupts: SurveyedInterrupt[] = [];
  for (const [index, { source, watched, level }] of inUse.entries()) {
    const row = { interrupt: source.name, level, seen: watched.worst };
    const onProgress = (done: number, total: number) =>
      options.onProgress?.(index * total + done, inUse.length * total);
    try {
      const subject = { interrupt: `${target.path}.${source.name}` };
      const { found, witness } = await search(board, subject, { ...options, onProgress });
      const handler = longestRun([watched, await finishHandler(witness, timesOf(options).within)]);
      interrupts.push({ ...row, found, failure: undefined, handler });
    } catch (error) {
      if (!(error instanceof PinwaveError)) throw error;
      interrupts.push({ ...row, found: undefined, failure: error.message, handler: longestRun([watched]) });
    }
  }

  const isOfOneSearch = ({ kind }: Gap) => ['untried', 'unserved', 'other-edges'].includes(kind);
  const gaps = interrupts.flatMap(({ interrupt, found }) =>
    (found?.notCovered ?? [])
      .filter(isOfOneSearch)
      .map((gap) => ({ ...gap, interrupt, explanation: `${interrupt}: ${gap.explanation}` })),
  );
  // What another pin's edge brings about is in the searches, but not in the run as the board is.
  const firstFound = options.with?.length ? interrupts.find(({ found }) => found)?.found : undefined;
  const common = firstFound?.notCovered.filter((gap) => !isOfOneSearch(gap)) ?? coverage.gaps(target);
  const hidesMasks = target.interrupts.some((source) => !sourceMember(source, 'acceptance'));
  const explanation = `The model of ${target.path} does not tell when it masks an interrupt.`;
  return {
    interrupts,
    maskedSections,
    exhaustive:
      interrupts.every(({ found }) => found?.exhaustive) && !common.some(({ kind }) => kind === 'unknown'),
    notCovered: [...gaps, ...common, ...(hidesMasks ? [{ kind: 'unknown' as const, explanation }] : [])],
  };
}
