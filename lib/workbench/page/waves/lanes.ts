import { FAULT_MARK, type Sample, type Track } from '../../track';
import { formatSample } from '../format';
import { extremes } from './extremes';
import { pixelRuns, type Scale } from './runs';

/** A colour of the theme, by the name of its CSS variable. */
export type Palette = (name: string) => string;

export interface Lane {
  readonly pen: CanvasRenderingContext2D;
  readonly colour: Palette;
  readonly scale: Scale;
  readonly top: number;
  readonly bottom: number;
}

const INSET = 6;
const TINTS = 6;
const MOST_TINTED = 256;
/** Samples in one pixel column, so that the work does not grow with the length of a run. */
const MOST_SEARCHED = 256;
/** More changes of level than this in one pixel column fill its whole height. */
const MOST_TOLD_APART = 4;
const tints = new Map(Object.entries({ run: 0, sleep: 1, stop: 2, stabilising: 3, reset: 4, off: 5 }));

export const heightOf = ({ kind }: Track): number => (kind === 'volts' || kind === 'number' ? 50 : 28);

function drawLogic(track: Track, { pen, colour, scale, top, bottom }: Lane): void {
  const [high, low] = [top + INSET, bottom - INSET];
  const [line, fill, unknown, floating] = ['logic', 'logic-fill', 'bad', 'warn'].map(colour);
  const yOf = (level: Sample) => (level === 1 ? high : level === 0 ? low - 1 : (high + low) >> 1);
  for (const { left, right, first, last } of pixelRuns(track, scale)) {
    const level = track.values[last];
    const width = right - left;
    if (level === 1 || level === 'x') {
      pen.fillStyle = level === 1 ? fill : colour('bad-fill');
      pen.fillRect(left, high, width, low - high);
    }
    pen.fillStyle = level === 'x' ? unknown : level === 'z' ? floating : line;
    pen.fillRect(left, yOf(level), width, 1.5);
    const isEdge = first < last || (first > 0 && track.times[first] >= scale.start);
    if (!isEdge || (left <= 0 && first === last)) continue;
    // An edge to or from z is half as tall, or it would pass for a glitch.
    const isCrowded = last - first > MOST_TOLD_APART;
    const levels = isCrowded ? [0, 1] : track.values.slice(Math.max(0, first - 1), last + 1);
    const ys = levels.flatMap((each) => (each === 'x' ? [0, 1] : [each])).map(yOf);
    pen.fillRect(left, Math.min(...ys), 1, Math.max(...ys) - Math.min(...ys) + 1.5);
  }
}

function drawAnalog(track: Track, { pen, colour, scale, top, bottom }: Lane): void {
  const { values, kind } = track;
  const shown = extremes(track, track.indexAt(scale.start), track.indexAt(scale.start + scale.span));
  const [least, most] = [Math.min(0, shown[0]), Math.max(kind === 'volts' ? 5 : 1, shown[1])];
  const yOf = (value: number) =>
    bottom - INSET - ((value - least) / (most - least)) * (bottom - top - 2 * INSET);
  const [line, fill] = [colour('analog'), colour('analog-fill')];
  for (const { left, right, first, last } of pixelRuns(track, scale)) {
    const value = values[last];
    if (typeof value === 'number') {
      pen.fillStyle = fill;
      pen.fillRect(left, yOf(value), right - left, yOf(0) - yOf(value));
      pen.fillStyle = line;
      pen.fillRect(left, yOf(value) - 0.75, right - left, 1.5);
    }
    const beganHere = track.times[first] >= scale.start + (left * scale.span) / scale.width;
    const [lowest, highest] = extremes(track, beganHere ? first - 1 : first, last);
    pen.fillStyle = line;
    if (highest > lowest) pen.fillRect(left, yOf(highest), 1, yOf(lowest) - yOf(highest));
  }
  const range = `${formatSample('number', least)} to ${formatSample('number', most)}${kind === 'volts' ? ' V' : ''}`;
  // A veil keeps the text legible where the trace runs through it.
  [pen.fillStyle, pen.globalAlpha] = [colour('panel'), 0.8];
  pen.fillRect(2, top + INSET + 2, pen.measureText(range).width + 4, 13);
  [pen.fillStyle, pen.globalAlpha] = [colour('muted'), 1];
  pen.fillText(range, 4, top + INSET + 9);
}

/** Texts take the tints in turn as they first appear, so that a few handlers never share one. */
function tintOf(text: string): string {
  if (!tints.has(text) && tints.size < MOST_TINTED) tints.set(text, TINTS - 1 - (tints.size % TINTS));
  return `tint${tints.get(text) ?? 0}`;
}

function colourOf({ kind }: Track, text: string): string {
  if (text === '') return 'line';
  if (kind === 'decoded') return text.startsWith(FAULT_MARK) ? 'bad' : 'accent';
  return kind === 'vector' ? 'logic' : tintOf(text);
}

/** In a crowded column, a fault matters most, and then what came and went more than what it returned to. */
function textOf({ kind, values }: Track, first: number, last: number): string {
  for (let n = first; kind === 'decoded' && n < Math.min(last, first + MOST_SEARCHED); n++) {
    if (String(values[n]).startsWith(FAULT_MARK)) return String(values[n]);
  }
  return String(values[first < last ? last - 1 : last] || values[last] || '');
}

function drawText(track: Track, { pen, colour, scale, top, bottom }: Lane): void {
  const [y, height] = [top + INSET - 1, bottom - top - 2 * INSET + 2];
  const letter = pen.measureText('0').width;
  for (const { left, right, first, last } of pixelRuns(track, scale)) {
    const text = textOf(track, first, last);
    const width = right - left;
    pen.fillStyle = colour(colourOf(track, text));
    if (text === '') pen.fillRect(left, y + (height >> 1), width, 1);
    else {
      pen.fillRect(left, y, 1, height);
      pen.globalAlpha = 0.25;
      pen.fillRect(left, y, width, height);
      pen.globalAlpha = 1;
    }
    const room = Math.floor((width - 5) / letter);
    const shown = text.length <= room ? text : room > 3 ? `${text.slice(0, room - 1)}…` : '';
    pen.fillStyle = colour('text');
    if (shown !== '') pen.fillText(shown, left + 4, y + height / 2 + 0.5);
  }
}

const PAINTERS = {
  logic: drawLogic,
  volts: drawAnalog,
  number: drawAnalog,
  text: drawText,
  vector: drawText,
  decoded: drawText,
};

export const drawLane = (track: Track, lane: Lane): void => PAINTERS[track.kind](track, lane);
