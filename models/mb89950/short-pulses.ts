import { formatTime, type Input, type Scope } from 'pinwave';

/** Reports pulses that the real chip might miss. `matters` is given the level of the pulse that has ended. */
export function watchForShortPulses(
  owner: Scope,
  input: Input,
  shortest: number,
  matters: (level: number) => boolean,
): void {
  let lastEdge = -Infinity;
  owner.on(input.edge$, (level) => {
    // Edges are rounded to the nanosecond.
    if (owner.now() - lastEdge < shortest - 1 && matters(1 - level)) {
      owner.report(
        'short-pulse',
        `A pulse on ${input.path} is shorter than the ${formatTime(shortest)} that it needs`,
      );
    }
    lastEdge = owner.now();
  });
}
