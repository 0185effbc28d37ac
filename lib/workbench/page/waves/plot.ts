import { formatTime, type Time } from '../../../kernel/time';
import type { Track } from '../../track';
import { drawLane, heightOf, type Palette } from './lanes';
import { xOf, type Scale } from './runs';

export const RULER = 24;

export interface Scene {
  readonly scale: Scale;
  readonly tracks: readonly Track[];
  readonly now: Time;
  readonly end: Time;
  readonly cursors: readonly (Time | undefined)[];
  readonly diagnostics: readonly Time[];
  /** How far the lanes are scrolled. */
  readonly scroll: number;
  readonly height: number;
}

function paletteOf(element: Element): Palette {
  const style = getComputedStyle(element);
  const known: Record<string, string> = {};
  return (name) => (known[name] ??= style.getPropertyValue(`--${name}`));
}

/** Round times, far enough apart for their labels. */
function ticksOf({ start, span, width }: Scale): Time[] {
  const digits = Math.log10(1 + start / span);
  const least = Math.max(1, (span / width) * (80 + 7 * digits));
  const power = 10 ** Math.floor(Math.log10(least));
  const step = ([1, 2, 5].find((factor) => factor * power >= least) ?? 10) * power;
  const first = Math.floor(start / step);
  return Array.from({ length: Math.ceil(span / step) + 1 }, (_, n) => (first + n) * step);
}

function drawMarks(pen: CanvasRenderingContext2D, colour: Palette, scene: Scene): void {
  const { scale, now, end, cursors, height } = scene;
  const x = (time: Time) => Math.max(-50, Math.min(scale.width + 50, Math.floor(xOf(scale, time))));
  const fill = (name: string, left: number, top: number, width: number, length: number) => {
    pen.fillStyle = colour(name);
    pen.fillRect(left, top, width, length);
  };
  const [a, b] = cursors;
  if (now < end) fill('future', x(now) + 1, RULER, x(end) - x(now), height);
  if (a !== undefined && b !== undefined) fill('between', x(a), 0, x(b) - x(a), height);
  for (const time of scene.diagnostics) fill('bad', x(time) - 2, RULER - 6, 5, 5);
  fill('text', x(now), RULER - 6, 1, height);
  fill('text', x(now) - 3, RULER - 6, 7, 2);
  cursors.forEach((time, index) => {
    if (time === undefined) return;
    fill(`cursor${index}`, x(time), 0, 1, height);
    fill(`cursor${index}`, x(time) - 7, 1, 15, 15);
    pen.fillStyle = colour('panel');
    pen.fillText('AB'[index], x(time) - 3, 9);
  });
}

export function drawPlot(canvas: HTMLCanvasElement, scene: Scene): void {
  const { scale, height } = scene;
  const pen = canvas.getContext('2d');
  if (!pen || scale.width < 1) return;
  const colour = paletteOf(canvas);
  const [wide, high] = [scale.width, height].map((length) => Math.round(length * devicePixelRatio));
  if (canvas.width !== wide || canvas.height !== high) Object.assign(canvas, { width: wide, height: high });
  pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
  pen.clearRect(0, 0, scale.width, height);
  pen.font = `11px ${colour('mono')}`;
  pen.textBaseline = 'middle';

  const ticks = ticksOf(scale).map((time) => ({ time, x: Math.floor(xOf(scale, time)) }));
  pen.fillStyle = colour('grid');
  for (const { x } of ticks) pen.fillRect(x, RULER, 1, height);
  let top = RULER - Math.round(scene.scroll);
  for (const track of scene.tracks) {
    const bottom = top + heightOf(track);
    if (bottom > RULER && top < height) drawLane(track, { pen, colour, scale, top, bottom });
    pen.fillStyle = colour('grid');
    pen.fillRect(0, bottom - 1, scale.width, 1);
    top = bottom;
  }

  pen.clearRect(0, 0, scale.width, RULER);
  pen.fillStyle = colour('line');
  pen.fillRect(0, RULER - 1, scale.width, 1);
  for (const { x } of ticks) pen.fillRect(x, 6, 1, RULER - 6);
  pen.fillStyle = colour('muted');
  const flags = scene.cursors.flatMap((time) => (time === undefined ? [] : xOf(scale, time)));
  for (const { time, x } of ticks) {
    const text = time === 0 ? '0' : formatTime(time);
    const right = x + 5 + pen.measureText(text).width;
    const isClear = x >= 0 && right < scale.width && flags.every((flag) => flag < x - 4 || flag > right + 8);
    if (isClear) pen.fillText(text, x + 5, 12);
  }
  drawMarks(pen, colour, scene);
}
