import type { PartControl } from 'pinwave';

/** A slider for a quantity that spans decades: from a hundredth of its first value to a hundred times that. */
export const sliderAround = (first: number, limit = Infinity) =>
  first > 0 && first < Infinity
    ? { min: first / 100, max: Math.min(limit, first * 100), logarithmic: true }
    : undefined;

/** For a source with the methods `start` and `stop`. */
export const outputSwitch = (running: boolean): PartControl => ({
  kind: 'choice',
  label: 'Output',
  value: running ? 'On' : 'Off',
  choices: [
    { label: 'Off', call: ['stop'] },
    { label: 'On', call: ['start'] },
  ],
});
