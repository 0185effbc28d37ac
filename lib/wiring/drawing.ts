import { grouped } from '../kernel/counted';
import { PinwaveError } from '../kernel/errors';
import { assignTracks, spanOf } from './channel';
import { formClusters } from './clusters';
import type { Net, Netlist, Part } from './netlist';
import { isSpare, partFigure, pointOf, widthOf } from './part-figure';
import { pinFigure } from './pin-figure';
import { arrangeRows, columnsOf } from './rows';
import { isWired, LEFT, RIGHT, schematicOf, sum, type Block, type Link, type Side } from './schematic';
import { junction, line, type Point, type Rectangle, type Shape } from './shapes';

export interface DrawnPart {
  readonly part: Part;
  readonly bounds: Rectangle;
  readonly shapes: readonly Shape[];
}

export interface DrawnNet {
  /** Its place in the netlist. */
  readonly index: number;
  readonly net: Net;
  /** It is one pin with nothing on it. */
  readonly isSpare: boolean;
  /** Where it meets each part, by that part's path and the pin's name. */
  readonly pins: readonly (Point & { readonly path: string })[];
  readonly shapes: readonly Shape[];
}

/** A schematic, in pixels from its top left corner. The parts are in the netlist's order. */
export interface Drawing {
  readonly width: number;
  readonly height: number;
  readonly parts: readonly DrawnPart[];
  readonly nets: readonly DrawnNet[];
}

const MOST_PARTS = 1000;
const MOST_PINS = 5000;
const TRACK_PITCH = 10;
const MARGIN = 16;
const CLUSTER_GAP = 30;
/** Width to height, of a sheet that has many clusters. */
const ASPECT = 2;

/** A cluster that is laid out in itself. The tracks are measured from its left edge. */
interface Tile {
  readonly blocks: readonly Block[];
  readonly tracks: ReadonlyMap<Link, number>;
  readonly top: number;
  readonly width: number;
  readonly height: number;
}

const terminalsOn = ({ terminals }: Block, side: Side) => terminals.filter((each) => each.side === side);
const marginOf = (block: Block, side: Side) =>
  Math.max(0, ...terminalsOn(block, side).map((terminal) => pinFigure(terminal, { x: 0, y: 0 }).reach));

/** Lines a column's blocks up on the side of the hub, and gives the column's right edge. */
function placeColumn(column: readonly Block[], left: number): number {
  const overhangOf = (block: Block) => (block.column < 0 ? block.width : 0);
  const edge = left + Math.max(...column.map((block) => marginOf(block, LEFT) + overhangOf(block)));
  for (const block of column) block.x = edge - overhangOf(block);
  return Math.max(...column.map((block) => block.x + block.width + marginOf(block, RIGHT)));
}

function tileOf(blocks: readonly Block[]): Tile {
  for (const block of blocks) block.width = widthOf(block);
  arrangeRows(blocks);
  const columns = columnsOf(blocks);
  // Before any column is placed, since a net that finds no track needs room for its labels.
  const channels = columns.map((column, n) => {
    const facing = [
      ...column.flatMap((block) => terminalsOn(block, RIGHT)),
      ...(columns[n + 1] ?? []).flatMap((block) => terminalsOn(block, LEFT)),
    ];
    return assignTracks([...new Set(facing.filter(isWired).map(({ link }) => link))]);
  });
  const outermost = columns[0].flatMap((block) => terminalsOn(block, LEFT)).filter(isWired);
  channels.unshift(assignTracks([...new Set(outermost.map(({ link }) => link))]));

  const tracks = new Map<Link, number>();
  let right = 0;
  channels.forEach((channel, n) => {
    if (n > 0) right = placeColumn(columns[n - 1], right);
    for (const [link, track] of channel) tracks.set(link, right + (track + 0.5) * TRACK_PITCH);
    right += TRACK_PITCH * (1 + Math.max(-1, ...channel.values()));
  });
  const top = Math.min(...blocks.map((block) => block.top));
  const bottom = Math.max(...blocks.map((block) => block.top + block.height));
  return { blocks, tracks, top, width: right, height: bottom - top };
}

/** Moves the tiles into rows on one sheet. */
function pack(tiles: readonly Tile[]) {
  const area = sum(tiles.map(({ width, height }) => (width + CLUSTER_GAP) * (height + CLUSTER_GAP)));
  const rowWidth = Math.max(Math.sqrt(ASPECT * area), ...tiles.map(({ width }) => width));
  const tracks = new Map<Link, number>();
  let [x, y, right, bottom] = [0, 0, 0, 0];
  for (const tile of tiles) {
    if (x + tile.width > rowWidth) [x, y] = [0, bottom + CLUSTER_GAP];
    for (const block of tile.blocks) {
      block.x += MARGIN + x;
      block.top += MARGIN + y - tile.top;
    }
    for (const [link, track] of tile.tracks) tracks.set(link, MARGIN + x + track);
    [right, bottom] = [Math.max(right, x + tile.width), Math.max(bottom, y + tile.height)];
    x += tile.width + CLUSTER_GAP;
  }
  return { tracks, width: right + 2 * MARGIN, height: bottom + 2 * MARGIN };
}

function wireFigure(link: Link, x: number | undefined): Shape[] {
  const pins = link.terminals.map(pointOf);
  if (x === undefined) return [line('wire', pins[0], pins[1])];
  const { top, bottom, fromLeft, fromRight } = spanOf(link);
  const forks = [...new Set([...fromLeft, ...fromRight])].filter(
    (y) => (y > top && y < bottom) || (fromLeft.includes(y) && fromRight.includes(y)),
  );
  return [
    line('wire', { x, y: top }, { x, y: bottom }),
    ...pins.map((pin) => line('wire', pin, { x, y: pin.y })),
    ...forks.map((y) => junction({ x, y })),
  ];
}

function drawNet(link: Link, track: number | undefined): DrawnNet {
  const { index, net, terminals, style } = link;
  return {
    index,
    net,
    isSpare: isSpare(terminals[0]),
    pins: terminals.map((each) => ({ ...pointOf(each), path: `${each.block.part.path}.${each.pin.name}` })),
    shapes: [
      ...(style === 'wire' ? wireFigure(link, track) : []),
      ...terminals.flatMap((terminal) => pinFigure(terminal, pointOf(terminal)).shapes),
    ],
  };
}

const drawPart = (block: Block): DrawnPart => ({
  part: block.part,
  bounds: { x: block.x, y: block.top, width: block.width, height: block.height },
  shapes: partFigure(block),
});

/** Lays a netlist out. It throws if the board is too big. */
export function draw(netlist: Netlist): Drawing {
  const pins = sum(netlist.parts.map((part) => part.pins.length));
  if (netlist.parts.length > MOST_PARTS || pins > MOST_PINS) {
    throw new PinwaveError(
      `The board is too big to draw: it has ${grouped(netlist.parts.length)} parts with ${grouped(pins)} pins, ` +
        `and a drawing takes up to ${grouped(MOST_PARTS)} parts and ${grouped(MOST_PINS)} pins`,
    );
  }
  const { blocks, links } = schematicOf(netlist);
  const { tracks, width, height } = pack(formClusters(blocks, links).map(tileOf));
  return {
    width,
    height,
    parts: blocks.map(drawPart),
    nets: links.map((link) => drawNet(link, tracks.get(link))),
  };
}
