import type { InterruptSource } from '../../chip/processor';
import type { Target } from '../../chip/target';
import type { Time } from '../../kernel/time';
import { watchLatency } from '../../measure/latency';
import type { LatencyState } from '../protocol';
import { withoutFolders } from './listing';

const MOST_EXAMPLES = 4096;

/** Times an interrupt, and keeps the time of one request for each bar. It has no state until there is one. */
function watchInterrupt(
  target: Target,
  interrupt: string,
  { pending }: InterruptSource,
): () => LatencyState | undefined {
  const { chip } = target;
  const latency = watchLatency(chip, interrupt);
  const examples = new Map<number, Time>();
  chip.root.on(latency.request$, ({ cycles, timeNs }) => {
    if (examples.size < MOST_EXAMPLES && !examples.has(cycles)) examples.set(cycles, timeNs);
  });
  let requests = 0;
  chip.root.on(pending.rise$, () => requests++);
  return () => {
    if (requests === 0) return undefined;
    const { worst, lost, withdrawn } = latency;
    const { count, min, p50, max } = latency.time;
    return {
      name: chip.pathOf(interrupt),
      lost,
      requests,
      withdrawn,
      time: count > 0 ? { count, min, p50, max } : { count, min: 0, p50: 0, max: 0 },
      bins: latency.cycles.histogram.map(({ value, count }) => ({
        cycles: value,
        count,
        at: examples.get(value),
      })),
      worst: worst && {
        at: worst.timeNs,
        duration: worst.duration,
        explanation: withoutFolders([target], worst.explanation),
      },
    };
  };
}

/** Nothing, if the model does not tell enough to time them. */
export function watchInterrupts(target: Target): (() => LatencyState | undefined)[] {
  const interrupts = Object.entries((target.offers.latency && target.chip.interrupts) || {});
  return interrupts.map(([name, source]) => watchInterrupt(target, name, source));
}
