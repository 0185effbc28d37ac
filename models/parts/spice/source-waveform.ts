import type { Scope, SourceElement, SourceValue, Time } from 'pinwave';
import type { Corners, Sine } from './reader/netlist';

type Change = readonly [time: Time, value: SourceValue];

/** The 104 days that a simulation can last. */
const END = Number.MAX_SAFE_INTEGER;

const nanoseconds = (seconds: number) => Math.round(seconds * 1e9);

function* sineChanges({ delay, cycles, ...sine }: Sine): Generator<Change> {
  const { offset, amplitude, hertz, damping, phase } = sine;
  const after = (seconds: number) =>
    offset +
    amplitude * Math.exp(-damping * seconds) * Math.sin(2 * Math.PI * (hertz * seconds + phase / 360));
  yield [-1, after(0)];
  yield [nanoseconds(delay), sine];
  if (cycles < Infinity) yield [nanoseconds(delay + cycles / hertz), after(cycles / hertz)];
}

/** Each period's times are worked out from its number, so that rounding does not add up. */
function* cornersOf({ corners, repeat }: Corners): Generator<readonly [Time, number]> {
  for (const [seconds, value] of corners) yield [nanoseconds(seconds), value];
  if (!repeat) return;
  const again = corners.slice(repeat.from);
  if (again.every(([, value]) => value === again[0][1])) return;
  for (let round = 1; round < repeat.times; round++) {
    for (const [seconds, value] of again) yield [nanoseconds(seconds + round * repeat.period), value];
  }
}

/** An edge of up to a nanosecond is one step, at its end. */
function* cornerChanges(waveform: Corners): Generator<Change> {
  let [since, level] = [0, waveform.corners[0][1]];
  yield [-1, level];
  for (const [time, value] of cornersOf(waveform)) {
    if (value !== level) {
      if (time - since > 1)
        yield [since, { start: level, perSecond: ((value - level) * 1e9) / (time - since) }];
      yield [time, value];
    }
    [since, level] = [Math.max(since, time), value];
  }
}

/** Gives a source its value for the operating point, and then each later one. The waveform's time 0 is now. */
export function playWaveform(scope: Scope, source: SourceElement, waveform: Corners | Sine): void {
  const changes = 'corners' in waveform ? cornerChanges(waveform) : sineChanges(waveform);
  const origin = scope.now();
  let next = changes.next();
  const timer = scope.timer(() => advance(scope.now() - origin));
  function advance(elapsed: Time): void {
    let value: SourceValue | undefined;
    for (; !next.done && next.value[0] <= elapsed; next = changes.next()) [, value] = next.value;
    if (value !== undefined) source.value = value;
    if (!next.done && origin + next.value[0] < END) timer.at(origin + next.value[0]);
  }
  advance(-1);
}
