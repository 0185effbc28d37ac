import { computed, signal } from '@preact/signals';
import type { Point, Rectangle } from '../../../wiring/shapes';
import { drawing } from './state';

/** A smaller drawing is not blown up to fill the panel. */
const LEAST_FITTED = { width: 720, height: 300 };
const NARROWEST = 120;
/** In pixels: a pointer that moves less makes a click. */
const DRAG = 4;

/** Absent until the user pans or zooms. */
const chosen = signal<Rectangle | undefined>(undefined);

const whole = computed((): Rectangle => {
  const sheet = typeof drawing.value === 'string' ? LEAST_FITTED : drawing.value;
  const width = Math.max(sheet.width, LEAST_FITTED.width);
  const height = Math.max(sheet.height, LEAST_FITTED.height);
  return { x: (sheet.width - width) / 2, y: (sheet.height - height) / 2, width, height };
});

/** The part of the drawing that is in view. */
export const view = computed(() => chosen.value ?? whole.value);

export const fit = () => (chosen.value = undefined);

/** Multiplies the view's size, and keeps one point of the drawing in its place: by default the middle. */
export function zoom(factor: number, about?: Point): void {
  const { x, y, width, height } = view.value;
  const fixed = about ?? { x: x + width / 2, y: y + height / 2 };
  const by = Math.min(Math.max(factor, NARROWEST / width), (2 * whole.value.width) / width);
  chosen.value = {
    x: fixed.x + (x - fixed.x) * by,
    y: fixed.y + (y - fixed.y) * by,
    width: width * by,
    height: height * by,
  };
}

const pointUnder = (sheet: SVGSVGElement, { clientX, clientY }: MouseEvent): Point =>
  new DOMPoint(clientX, clientY).matrixTransform(sheet.getScreenCTM()?.inverse());

export function wheel(sheet: SVGSVGElement, event: WheelEvent): void {
  event.preventDefault();
  const pixels = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? event.deltaY : 30 * event.deltaY;
  zoom(Math.exp(pixels / 500), pointUnder(sheet, event));
}

/** Pans until the button is let go. Once the sheet has captured the pointer, no net gets the click. */
export function press(sheet: SVGSVGElement, down: PointerEvent): void {
  if (down.button !== 0) return;
  const held = pointUnder(sheet, down);
  const released = new AbortController();
  const move = (event: PointerEvent) => {
    const isFar = Math.hypot(event.clientX - down.clientX, event.clientY - down.clientY) >= DRAG;
    if (isFar) sheet.setPointerCapture(down.pointerId);
    if (!sheet.hasPointerCapture(down.pointerId)) return;
    const { x, y } = pointUnder(sheet, event);
    chosen.value = { ...view.value, x: view.value.x + held.x - x, y: view.value.y + held.y - y };
  };
  addEventListener('pointermove', move, { signal: released.signal });
  for (const ending of ['pointerup', 'pointercancel']) {
    addEventListener(ending, () => released.abort(), { signal: released.signal });
  }
}
