import { Graph, layout, type EdgeLabel, type GraphLabel, type NodeLabel } from '@dagrejs/dagre';
import { HEADER, heightOf, ROW, SYMBOL_LENGTH } from './part-figure';
import { roomAround } from './pin-figure';
import { isWired, LEFT, RIGHT, sum, yOf, type Block, type Side, type Terminal } from './schematic';

/** Every pin lies on this grid, so two wires are either in line or well apart. */
const GRID = ROW / 2;
const BLOCK_GAP = GRID;

const snap = (y: number) => GRID * Math.round(y / GRID);
const mean = (numbers: readonly number[]) => sum(numbers) / numbers.length;
const depthOf = ({ column }: Block) => Math.abs(column);
const onSide = ({ terminals }: Block, side: Side) => terminals.filter((terminal) => terminal.side === side);

/** The other ends of a pin's wire in the next column: outwards for 1, and towards the hub for -1. */
const endsOf = (terminal: Terminal, step: 1 | -1) =>
  isWired(terminal)
    ? terminal.link.terminals.filter(({ block }) => depthOf(block) === depthOf(terminal.block) + step)
    : [];

/** Gives a block's pins their rows, in the order that they have, and the block its height. */
function stack(block: Block, wantedOffset: (terminal: Terminal) => number = () => 0): void {
  const { symbol } = block.part;
  const [first, second] = block.terminals;
  if (symbol && first.side !== second.side) {
    const rooms = block.terminals.map(roomAround);
    first.offset = second.offset = Math.max(ROW, ...rooms.map(({ above }) => above));
    block.height = first.offset + Math.max(ROW, ...rooms.map(({ below }) => below));
    return;
  }
  const bottoms = ([LEFT, RIGHT] as const).map((side) => {
    let [highest, bottom] = [symbol ? 0 : HEADER + GRID, 0];
    for (const terminal of onSide(block, side)) {
      const { above, below } = roomAround(terminal);
      terminal.offset = Math.max(highest, bottom + above, wantedOffset(terminal));
      bottom = terminal.offset + below;
      if (symbol) highest = terminal.offset + SYMBOL_LENGTH;
    }
    return bottom;
  });
  block.height = heightOf(block, Math.max(HEADER + GRID, ...bottoms));
}

/** Dagre orders the blocks of one side so that few wires cross, and leaves each room for what hangs on it. */
function spread(hub: Block, blocks: readonly Block[]): void {
  if (blocks.length === 0) return;
  const graph = new Graph<GraphLabel, NodeLabel, EdgeLabel>();
  graph.setGraph({ rankdir: 'LR', nodesep: BLOCK_GAP, edgesep: 0 });
  // Keys that are numbers would not keep their order.
  const idOf = ({ index }: Block) => `block ${index}`;
  for (const block of [hub, ...blocks]) graph.setNode(idOf(block), { width: 1, height: block.height });
  for (const block of [hub, ...blocks]) {
    for (const end of block.terminals.flatMap((terminal) => endsOf(terminal, 1))) {
      if (blocks.includes(end.block)) graph.setEdge(idOf(block), idOf(end.block), {});
    }
  }
  layout(graph, { useDynamic: false });
  const middleOf = (block: Block) => graph.node(idOf(block)).y ?? 0;
  // An order and its mirror image are the same to dagre, but a reader expects a part's first pins at the top.
  const steps = columnsOf(blocks).flatMap((column) =>
    column.slice(1).map((block, n) => Math.sign(middleOf(block) - middleOf(column[n]))),
  );
  const direction = sum(steps) < 0 ? -1 : 1;
  for (const block of blocks) block.top = direction * middleOf(block) - block.height / 2;
  const top = Math.min(...blocks.map((block) => block.top));
  for (const block of blocks) block.top = snap(block.top - top);
}

/** Sorts a block's pins by where their wires lead. The others go last. */
function sortPins(block: Block, keyOf: (terminal: Terminal) => number): void {
  const keys = new Map(block.terminals.map((terminal) => [terminal, keyOf(terminal)]));
  const key = (terminal: Terminal) => (isWired(terminal) ? (keys.get(terminal) as number) : Infinity);
  block.terminals.sort((a, b) => Number(key(a) > key(b)) - Number(key(a) < key(b)));
}

/** A pin that faces the hub keeps its declared order among those that lead to the same block. */
function destinationOf(terminal: Terminal): number {
  const inward = endsOf(terminal, -1);
  if (inward.length > 0) return mean(inward.map(({ block }) => block.top));
  const outward = endsOf(terminal, 1);
  return mean((outward.length > 0 ? outward : terminal.link.terminals).map(yOf));
}

/** Restores the gaps in a column, since a block may have grown when its pins changed their order. */
function separate(column: readonly Block[]): void {
  let free = -Infinity;
  for (const block of column.toSorted((a, b) => a.top - b.top)) {
    block.top = Math.max(block.top, free);
    free = block.top + block.height + BLOCK_GAP;
  }
}

/** Moves the blocks of a column as near as their order allows to where one of their wires is straight. */
function straighten(column: readonly Block[]): void {
  const piles: { blocks: Block[]; tops: number[]; height: number }[] = [];
  const topOf = ({ tops }: (typeof piles)[number]) => tops.toSorted((a, b) => a - b)[(tops.length - 1) >> 1];
  for (const block of column.toSorted((a, b) => a.top - b.top)) {
    const tops = block.terminals.flatMap((near) => endsOf(near, -1).map((far) => yOf(far) - near.offset));
    let pile = { blocks: [block], tops, height: block.height + BLOCK_GAP };
    for (let above; (above = piles.at(-1)) && topOf(above) + above.height > topOf(pile); piles.pop()) {
      const { height } = above;
      pile = {
        blocks: [...above.blocks, ...pile.blocks],
        tops: [...above.tops, ...pile.tops.map((top) => top - height)],
        height: height + pile.height,
      };
    }
    piles.push(pile);
  }
  for (const pile of piles) {
    let top = topOf(pile);
    for (const block of pile.blocks) [block.top, top] = [top, top + block.height + BLOCK_GAP];
  }
}

/** Makes the hub as tall as it takes for each of its pins to face the other end of its wire. */
function stretch(hub: Block): void {
  const facing = (terminal: Terminal) => {
    const end = endsOf(terminal, 1).find((each) => each === terminal.link.anchor);
    return end ? yOf(end) : Infinity;
  };
  const rows = hub.terminals.map(facing).filter(Number.isFinite);
  if (rows.length === 0) return;
  sortPins(hub, facing);
  hub.top = Math.min(...rows) - HEADER - GRID;
  stack(hub, (terminal) => (Number.isFinite(facing(terminal)) ? facing(terminal) - hub.top : 0));
}

/** The columns of a cluster, from left to right. */
export function columnsOf(cluster: readonly Block[]): Block[][] {
  const numbers = [...new Set(cluster.map(({ column }) => column))].sort((a, b) => a - b);
  return numbers.map((number) => cluster.filter(({ column }) => column === number));
}

/** Gives the blocks and pins of a cluster their heights on the sheet. */
export function arrangeRows(cluster: readonly Block[]): void {
  const [hub] = cluster;
  for (const block of cluster) stack(block);
  for (const side of [LEFT, RIGHT])
    spread(
      hub,
      cluster.filter(({ column }) => Math.sign(column) === side),
    );
  for (const block of cluster.slice(1).reverse()) {
    sortPins(block, destinationOf);
    stack(block);
  }
  const firstMoved = hub.part.symbol ? 1 : 2;
  const outwards = columnsOf(cluster).sort(([a], [b]) => depthOf(a) - depthOf(b));
  for (const column of outwards) (depthOf(column[0]) < firstMoved ? separate : straighten)(column);
  if (!hub.part.symbol) stretch(hub);
}
