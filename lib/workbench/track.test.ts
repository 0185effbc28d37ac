import fc from 'fast-check';
import { expect, test } from 'vitest';
import { extremes } from './page/waves/extremes';
import { pixelRuns } from './page/waves/runs';
import { literal } from './source-text';
import { Track } from './track';

const SEEDED = { seed: 6, numRuns: 200 };

function trackOf(samples) {
  const track = new Track('t', 'number', 1);
  for (const [time, value] of samples) track.record(time, value);
  track.until = Infinity;
  return track;
}

test('the last value of an instant counts, and a glitch within one leaves nothing', () => {
  // prettier-ignore
  const track = trackOf([[0, 'x'], [0, 0], [5, 1], [5, 0], [9, 1]]);
  expect([track.times, track.values]).toEqual([
    [0, 9],
    [0, 1],
  ]);
});

test('a copy that is fed in chunks equals the track, whatever is dropped or overwritten between them', () => {
  const step = fc.record({ gap: fc.nat(2), value: fc.nat(2), drop: fc.nat(9), read: fc.nat(5) });
  const law = fc.property(fc.array(step, { size: 'medium' }), (steps) => {
    const [track, copy] = [new Track('t', 'number', 1), new Track('t', 'number', 1)];
    for (const { gap, value, drop, read } of steps) {
      track.record((track.until += gap), value);
      if (drop === 0) track.dropOldest(track.times.length >> 1);
      if (read > 2) copy.take(JSON.parse(JSON.stringify(track.chunkAfter(copy.mark, read - 1))));
    }
    copy.take(track.chunkAfter(copy.mark));
    expect(copy).toEqual(track);
  });
  fc.assert(law, SEEDED);
});

test('a million edges make one run for each pixel, and leave none out', () => {
  const track = trackOf(Array.from({ length: 1e6 }, (_, n) => [n * 10, n % 2]));
  const runs = [...pixelRuns(track, { start: 0, span: 1e7, width: 1000 })];
  expect(runs.length).toBe(1000);
  expect(runs.reduce((sum, { first, last }) => sum + last - first + 1, 0)).toBe(1e6);
});

test('a pulse narrower than a pixel keeps its column', () => {
  // prettier-ignore
  const track = trackOf([[0, 0], [502, 1], [503, 0]]);
  expect([...pixelRuns(track, { start: 0, span: 1000, width: 100 })]).toEqual([
    { left: 0, right: 50, first: 0, last: 0 },
    { left: 50, right: 51, first: 1, last: 2 },
    { left: 51, right: 100, first: 2, last: 2 },
  ]);
});

test('the extremes of a stretch are those of its samples, also after old ones are dropped', () => {
  const track = trackOf(Array.from({ length: 3000 }, (_, n) => [n, (n * 7919) % 10007]));
  const law = fc.property(fc.nat(1000), fc.nat(1000), fc.nat(3), (first, length, drop) => {
    track.dropOldest(drop);
    const values = track.values.slice(first, first + length + 1);
    expect(extremes(track, first, first + length)).toEqual([Math.min(...values), Math.max(...values)]);
  });
  fc.assert(law, SEEDED);
});

test('any text written as source is one line that gives that text', () => {
  const awkward = fc.constantFrom(...`'"\\\`\${}\n\r\u2028\u202e\0u`, '\ud800', '😀');
  const law = fc.property(fc.string({ unit: awkward }), (text) => {
    expect(literal(text)).not.toMatch(/[\n\r\u2028\u202e]/);
    expect(new Function(`return ${literal(text)}`)()).toBe(text);
  });
  fc.assert(law, SEEDED);
});
