import { PinwaveError, Simulation, type DecodedLine } from 'pinwave';

/** Parts take a parent and a name first, and a beginner makes a decoder in the same way. */
export function refuseParent(decoder: string, first: unknown): void {
  if (!(first instanceof Simulation)) return;
  throw new PinwaveError(`${decoder} takes its pins first. It is a probe, and has no parent and no name`);
}

/** A line that has never been low may only be waiting for its driver to leave reset. */
export const lacksPullUp = ({ floats, bit }: DecodedLine): boolean => floats && bit === 0;

export const missingPullUp = ({ name }: DecodedLine): string =>
  `${name} floats when it is let go: it needs a pull-up`;

export const noLevel = ({ name, floats }: DecodedLine): string =>
  `${name} ${floats ? 'floats' : 'is neither high nor low'} when it is sampled`;
