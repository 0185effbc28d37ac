import { RIGHT, sum, yOf, type Link } from './schematic';

// The gap between two columns is a routing channel: each net has one vertical track in it, and a horizontal wire
// from each of its pins to that track.

/** A channel that needs more is a tangle, and its other nets get labels. */
const MOST_TRACKS = 12;
/** Ordering the tracks takes a time that grows with the cube of this. */
const MOST_BENT_WIRES = 100;

export interface Span {
  readonly link: Link;
  /** The heights at which its wires come in from either side. */
  readonly fromLeft: readonly number[];
  readonly fromRight: readonly number[];
  readonly top: number;
  readonly bottom: number;
}

export function spanOf(link: Link): Span {
  const rows = link.terminals.map(yOf);
  return {
    link,
    fromLeft: link.terminals.filter(({ side }) => side === RIGHT).map(yOf),
    fromRight: link.terminals.filter(({ side }) => side !== RIGHT).map(yOf),
    top: Math.min(...rows),
    bottom: Math.max(...rows),
  };
}

const overlap = (one: Span, other: Span) => one.top <= other.bottom && other.top <= one.bottom;
const countWithin = (rows: readonly number[], { top, bottom }: Span) =>
  rows.filter((y) => y >= top && y <= bottom).length;

/** With their tracks in this order, two wires would lie on top of each other. */
const collide = (left: Span, right: Span) => left.fromRight.some((y) => right.fromLeft.includes(y));
const crossings = (left: Span, right: Span) =>
  countWithin(left.fromRight, right) + countWithin(right.fromLeft, left);

/** Numbers the tracks from the left. A straight wire needs none, and a net that finds none gets labels. */
export function assignTracks(links: readonly Link[]): Map<Link, number> {
  const bent = links.map(spanOf).filter(({ top, bottom }) => top < bottom);
  for (const { link } of bent.splice(MOST_BENT_WIRES)) link.style = 'label';
  const waiting = new Set(bent);
  const rivals = new Map(
    [...waiting].map((span) => [
      span,
      [...waiting].filter((other) => other !== span && overlap(span, other)),
    ]),
  );
  const rivalsOf = (span: Span) => rivals.get(span) as Span[];
  /** Of giving it its track before those that still wait. */
  const costOf = (span: Span) => {
    const others = rivalsOf(span).filter((other) => waiting.has(other));
    if (others.some((other) => collide(span, other))) return Infinity;
    return sum(others.map((other) => Math.max(0, crossings(span, other) - crossings(other, span))));
  };

  const tracks = new Map<Link, number>();
  while (waiting.size > 0) {
    const costs = [...waiting].map(costOf);
    const least = Math.min(...costs);
    const span = [...waiting][costs.indexOf(least)];
    waiting.delete(span);
    const track = 1 + Math.max(-1, ...rivalsOf(span).map(({ link }) => tracks.get(link) ?? -1));
    if (least < Infinity && track < MOST_TRACKS) tracks.set(span.link, track);
    else span.link.style = 'label';
  }
  return tracks;
}
