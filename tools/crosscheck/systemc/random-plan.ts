import fc from 'fast-check';
import { BUFFERS, CLOCKS, EVENTS, SIGNALS, type Plan, type ProcessPlan, type Step } from './network';

const MOST_PROCESSES = 6;
const LINES = [...SIGNALS, ...CLOCKS, ...BUFFERS];
/** The library miscounts the assertions of a reset that is a buffer. */
const RESETS = [...SIGNALS, ...CLOCKS];

const oneOf = (...words: string[]) => fc.constantFrom(...words);
const sometimes = <T>(value: fc.Arbitrary<T>) =>
  fc.oneof({ weight: 4, arbitrary: fc.constant(undefined) }, value);
const step = (verbs: string, ...words: fc.Arbitrary<string | string[]>[]): fc.Arbitrary<Step> =>
  fc.tuple(oneOf(...verbs.split(' ')), ...words).map(([verb, ...rest]) => [verb, ...rest.flat()]);

/** Short, so that much falls in one instant. */
const delay = fc.nat(6).map(String);
const signal = oneOf(...SIGNALS, ...BUFFERS);
const event = oneOf(...EVENTS);
const edge = fc.tuple(oneOf(...LINES), oneOf('change', 'rise', 'fall')).map((words) => words.join('.'));
const source = fc.oneof(edge, edge, event, oneOf('queue', 'fifo.written', 'fifo.read'));
const sources = fc.uniqueArray(source, { minLength: 1, maxLength: 3 });
const process = fc.nat(MOST_PROCESSES - 1).map((n) => `p${n}`);

const action = fc.oneof(
  step('set', signal, oneOf('true', 'false')),
  { weight: 2, arbitrary: step('invert', signal, oneOf(...LINES)) },
  step('notifyNow notifyNow cancel', event),
  step('notifyAfter', event, delay),
  step('enqueue', delay),
  step('tryWrite tryRead tryLock unlock tryAcquire release'),
  { weight: 2, arbitrary: step('spawn kill reset suspend resume resume', process) },
);

const wait = fc.oneof(
  { weight: 3, arbitrary: step('delay', delay) },
  { weight: 2, arbitrary: step('tick') },
  step('await', source),
  { weight: 2, arbitrary: step('anyOf allOf', fc.oneof(delay, oneOf('-')), sources) },
  step('put get lock acquire'),
  step('join spawn', process),
);

/** Steps that chance would seldom put in order, around a wait. */
const bracket = fc.tuple(fc.nat(3), process, wait).map(([kind, target, wait]): Step[] => {
  const brackets: Step[][] = [
    [['lock'], wait, ['unlock']],
    [['acquire'], wait, ['release']],
    [['put'], wait, ['get']],
    [['suspend', target], wait, ['resume', target]],
  ];
  return brackets[kind];
});
const passage = fc.oneof(fc.tuple(action), fc.tuple(action, action), fc.tuple(wait), bracket);

const start = fc.constantFrom('first', 'first', 'first', 'triggered', 'triggered', 'spawned');

const threadPlan: fc.Arbitrary<ProcessPlan> = fc.record({
  kind: fc.constant('thread'),
  start,
  sensitivity: sources,
  reset: sometimes(oneOf(...RESETS)),
  asyncReset: sometimes(oneOf(...RESETS)),
  activeLow: fc.boolean(),
  loops: fc.constantFrom(false, true, true, true),
  steps: fc.array(passage, { minLength: 1, maxLength: 6 }).map((passages) => passages.flat()),
});

const methodPlan: fc.Arbitrary<ProcessPlan> = fc.record({
  kind: fc.constant('method'),
  start,
  sensitivity: sources,
  steps: fc.array(action, { minLength: 1, maxLength: 4 }),
});

const phase = fc.integer({ min: 1, max: 5 });
const clock = fc.record({ high: phase, low: phase, start: fc.nat(6) });

const hasReset = ({ reset, asyncReset }: ProcessPlan) => Boolean(reset ?? asyncReset);
const resetsOthers = ({ steps }: ProcessPlan) => steps.some(([verb]) => verb === 'reset');

/** Where the standard leaves the outcome open, the library departs from it, or docs/guides/systemc.md says that we do. */
function isBarred(verb: string, processes: ProcessPlan[], caller: number, target: number): boolean {
  if (verb === 'join') return target === caller;
  if (verb === 'suspend') {
    // SystemC refuses to suspend a thread that has a reset signal.
    if (hasReset(processes[target])) return true;
    // The library lets a suspended method keep its trigger through a reset.
    if (processes[target].kind === 'method' && processes.some(resetsOthers)) return true;
    // One that is running cannot be stopped in the middle.
    return target === caller || (target < caller && resetsOthers(processes[target]));
  }
  if (verb !== 'kill' && verb !== 'reset') return false;
  // No process is to kill the one that is resetting it.
  if (target < caller) return true;
  // When a method unwinds a thread, the library lets other threads run before the call returns.
  if (processes[caller].kind === 'method' && processes[target].kind === 'thread') return true;
  // The library takes the return from such a call for a wake-up, and resets the caller again.
  return target !== caller && hasReset(processes[caller]);
}

/** Points each step that controls a process at one that exists. */
function withTargets(processes: ProcessPlan[]): ProcessPlan[] {
  return processes.map((plan, caller) => {
    const steps = plan.steps.map((step): Step => {
      const [verb, name] = step;
      if (!/^p\d/.test(name)) return step;
      const target = Number(name.slice(1)) % processes.length;
      return [isBarred(verb, processes, caller, target) ? 'resume' : verb, `p${target}`];
    });
    return { ...plan, steps };
  });
}

export const randomPlan: fc.Arbitrary<Plan> = fc.record({
  clocks: fc.tuple(clock, clock),
  processes: fc
    .array(fc.oneof(threadPlan, threadPlan, methodPlan), { minLength: 1, maxLength: MOST_PROCESSES })
    .map(withTargets),
});
