import { expect, test } from 'vitest';
import { Track } from '../../track';
import { drawLane } from './lanes';

// In a lane of 28 pixels, the line of a high level is at 6, that of z at 14, and that of a low level at 21.
test.each([
  [0, 1, 6, 22.5],
  ['z', 0, 14, 22.5],
  [1, 'z', 6, 15.5],
  ['z', 'x', 6, 22.5],
])('the edge from %s to %s reaches from %d to %d', (from, to, top, bottom) => {
  const track = new Track('pin', 'logic', 1);
  track.record(0, from);
  track.record(50, to);
  track.until = 100;
  const edges = [];
  const pen = { fillRect: (x, y, width, height) => width === 1 && edges.push([x, y, y + height]) };
  drawLane(track, { pen, colour: String, scale: { start: 0, span: 100, width: 100 }, top: 0, bottom: 28 });
  expect(edges).toEqual([[50, top, bottom]]);
});
