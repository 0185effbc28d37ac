/** What a shape depicts. The page and the SVG file each give the roles their own colours. */
export type Role =
  | 'box'
  | 'symbol'
  | 'wire'
  | 'junction'
  | 'mark'
  | 'name'
  | 'note'
  | 'pin'
  | 'spare'
  | 'label'
  | 'value'
  | 'reading';

export interface Point {
  readonly x: number;
  readonly y: number;
}

export interface Rectangle extends Point {
  readonly width: number;
  readonly height: number;
}

export type Alignment = 'start' | 'middle' | 'end';

/** An SVG element. The texts with the roles `value` and `reading` are completed by whoever shows them. */
export type Shape = {
  readonly role: Role;
  readonly text?: string;
  /** It is a switch's blade in this position. */
  readonly position?: 'open' | 'closed';
} & (
  | { readonly tag: 'line'; readonly attributes: Readonly<Record<'x1' | 'y1' | 'x2' | 'y2', number>> }
  | { readonly tag: 'rect'; readonly attributes: Rectangle & { readonly rx: number } }
  | { readonly tag: 'circle'; readonly attributes: Readonly<Record<'cx' | 'cy' | 'r', number>> }
  | { readonly tag: 'path'; readonly attributes: { readonly d: string; readonly transform: string } }
  | { readonly tag: 'text'; readonly attributes: Point & { 'font-size': number; 'text-anchor': Alignment } }
);

/** Whether a shape belongs in the figure of a part that has this value. */
export const isShown = ({ position }: Shape, value = 'open'): boolean =>
  position === undefined || (position === 'open') === (value === 'open');

const fontSizeOf = (role: Role) => (role === 'name' ? 13 : role === 'note' ? 10 : 11);

/** In a monospaced font a character is 0.6 of the size wide, and one from East Asia or an emoji twice that. */
export function textWidth(role: Role, text: string): number {
  const cells = [...text].reduce((total, character) => total + (character >= '\u2e80' ? 2 : 1), 0);
  return Math.ceil(cells * 0.605 * fontSizeOf(role));
}

/** `y` is the middle of the letters. */
export const text = (
  role: Role,
  content: string,
  { x, y }: Point,
  alignment: Alignment = 'start',
): Shape => ({
  tag: 'text',
  role,
  text: content,
  attributes: { x, y: y + 4, 'font-size': fontSizeOf(role), 'text-anchor': alignment },
});

export const line = (role: Role, from: Point, to: Point): Shape => ({
  tag: 'line',
  role,
  attributes: { x1: from.x, y1: from.y, x2: to.x, y2: to.y },
});

export const rectangle = (role: Role, bounds: Rectangle): Shape => ({
  tag: 'rect',
  role,
  attributes: { ...bounds, rx: 3 },
});

export const junction = ({ x, y }: Point): Shape => ({
  tag: 'circle',
  role: 'junction',
  attributes: { cx: x, cy: y, r: 3 },
});

/** `d` is drawn about the origin, turned or mirrored by `transform`, and moved to the point. */
export const path = (role: Role, d: string, { x, y }: Point, transform: string): Shape => ({
  tag: 'path',
  role,
  attributes: { d, transform: `translate(${x} ${y}) ${transform}` },
});
