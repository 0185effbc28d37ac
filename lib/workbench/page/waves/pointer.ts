import type { Time } from '../../../kernel/time';
import { tracks } from '../store';
import { heightOf } from './lanes';
import { RULER } from './plot';
import { timeOf, xOf, type Scale } from './runs';
import * as view from './viewport';

/** In pixels: how near an edge or a cursor must be, and how far a click may stray. */
const REACH = 8;
const CLICK = 4;

export const scaleOf = (width: number): Scale => ({ start: view.start.value, span: view.span.value, width });

function laneAt(y: number): number {
  let bottom = RULER;
  return tracks.value.findIndex((track) => y < (bottom += heightOf(track)));
}

/** The time under the pointer, or that of an edge close by in its lane. */
function snapped(scale: Scale, x: number, lane: number): Time {
  const time = timeOf(scale, x);
  const track = tracks.value[lane];
  const before = track?.indexAt(time) ?? 0;
  const edges = track?.times.slice(Math.max(0, before), before + 2) ?? [];
  const [nearest] = edges.sort((a, b) => Math.abs(a - time) - Math.abs(b - time));
  return Math.abs(xOf(scale, nearest) - x) <= REACH ? nearest : time;
}

/** A drag moves the cursor that it starts on, or else pans. A click sets a cursor. */
export function press(canvas: HTMLCanvasElement, down: PointerEvent, scroll: number): void {
  const width = canvas.clientWidth;
  const scale = scaleOf(width);
  const place = (cursor: number, { offsetX, offsetY }: PointerEvent) => {
    const lane = offsetY < RULER ? -1 : laneAt(offsetY + scroll);
    if (lane >= 0) view.chosenTrack.value = tracks.value[lane].id;
    view.setCursor(cursor, snapped(scaleOf(width), offsetX, lane));
  };
  const isNear = (time?: Time) => time !== undefined && Math.abs(xOf(scale, time) - down.offsetX) <= REACH;
  const held = view.cursors.value.findIndex(isNear);
  let dragging = false;
  canvas.setPointerCapture(down.pointerId);
  canvas.onpointermove = (event) => {
    const moved = event.offsetX - down.offsetX;
    dragging ||= Math.abs(moved) > CLICK;
    if (dragging && held >= 0) place(held, event);
    else if (dragging) view.moveTo(timeOf(scale, -moved));
  };
  canvas.onpointerup = (event) => {
    if (!dragging) place(down.shiftKey || down.button === 2 ? 1 : 0, event);
  };
  canvas.addEventListener('lostpointercapture', () => (canvas.onpointermove = canvas.onpointerup = null), {
    once: true,
  });
}

export function wheel(canvas: HTMLCanvasElement, event: WheelEvent): void {
  event.preventDefault();
  const { deltaX, deltaY, shiftKey, offsetX } = event;
  if (shiftKey || Math.abs(deltaX) > Math.abs(deltaY)) view.pan((deltaX || deltaY) / canvas.clientWidth);
  else view.zoom(Math.exp(deltaY / 300), offsetX / canvas.clientWidth);
}
