import { isWired, LEFT, RIGHT, sum, type Block, type Link, type Side } from './schematic';

// A cluster is a hub with the parts that wires lead to, in columns by their distance from it. A net then only joins
// parts in two neighbouring columns, so its wire stays in the gap between them and can meet no box.

/** Beyond these, nets get labels and another cluster begins. That also bounds the time of a layout. */
const MOST_COLUMNS = 5;
const MOST_BLOCKS = 150;
/** Once a cluster is crowded, a part with this many wires does better as a hub of its own. */
const CROWD = 24;
const WIRES_OF_A_HUB = 9;

/** Up to this many rows of pins, one side of the hub is enough. A wider cluster may be taller too. */
const rowsOnOneSide = (cluster: readonly Block[]) =>
  10 + 4 * Math.max(...cluster.map(({ column }) => column));

const wiresOf = ({ terminals }: Block) => terminals.filter(isWired).map(({ link }) => link);
const blocksOn = ({ terminals }: Link) => terminals.map(({ block }) => block);

/** Processors first, and symbols last. A row of symbols begins at its end. */
function hubRank(block: Block): number {
  const wires = wiresOf(block).length;
  if (block.part.symbol) return -wires;
  return block.part.isProcessor ? Number.MAX_SAFE_INTEGER : wires;
}

function hasRoom(cluster: readonly Block[], column: number, block: Block): boolean {
  if (column > MOST_COLUMNS || cluster.length >= MOST_BLOCKS) return false;
  return cluster.length < CROWD || wiresOf(block).length < WIRES_OF_A_HUB;
}

/** Breadth first. The hub is the first block. */
function grow(hub: Block, placed: Set<Block>): Block[] {
  const cluster = [hub];
  placed.add(hub);
  for (const block of cluster) {
    for (const link of wiresOf(block)) {
      const found = [...new Set(blocksOn(link))].filter((other) => !placed.has(other));
      if (!found.every((other) => hasRoom(cluster, block.column + 1, other))) {
        link.style = 'label';
        continue;
      }
      for (const other of found) {
        other.column = block.column + 1;
        placed.add(other);
        cluster.push(other);
      }
    }
  }
  return cluster;
}

/** The sets of blocks that are joined other than through the hub. */
function branchesOf([hub, ...others]: readonly Block[]): Block[][] {
  const seen = new Set([hub]);
  const isNew = (block: Block) => !seen.has(block) && seen.add(block);
  return others.flatMap((first) => {
    if (!isNew(first)) return [];
    const branch = [first];
    for (const block of branch) branch.push(...wiresOf(block).flatMap(blocksOn).filter(isNew));
    return [branch];
  });
}

function rowsOf(branch: readonly Block[]): number {
  const rows: number[] = Array(MOST_COLUMNS + 1).fill(0);
  for (const { column, part } of branch) rows[column] += part.symbol ? 3 : 2 + part.pins.length;
  return Math.max(...rows);
}

/** Moves branches to the hub's left, until both sides are about as tall. */
function balance(cluster: readonly Block[]): void {
  const branches = branchesOf(cluster).sort((a, b) => rowsOf(b) - rowsOf(a));
  if (cluster[0].part.symbol || sum(branches.map(rowsOf)) <= rowsOnOneSide(cluster)) return;
  let surplus = 0;
  for (const rows of new Set(branches.map(rowsOf))) {
    // Of equal branches, such as the LEDs on a port, neighbours stay together.
    const equals = branches.filter((branch) => rowsOf(branch) === rows);
    const onTheRight = Math.round((equals.length - surplus / rows) / 2);
    equals.forEach((branch, n) => {
      const side = n < onTheRight ? RIGHT : LEFT;
      surplus += side * rows;
      for (const block of branch) block.column *= side;
    });
  }
}

/** Turns each wired pin to the gap that its net runs in. The other pins fill up the shorter side. */
function chooseSides({ terminals, column }: Block): void {
  const wired = terminals.filter(isWired);
  for (const terminal of wired) {
    const columns = blocksOn(terminal.link).map((block) => block.column);
    const outward: Side = columns.some((each) => each < 0) ? LEFT : RIGHT;
    const facesHub = columns.some((each) => Math.abs(each) < Math.abs(column));
    terminal.side = facesHub ? (-outward as Side) : outward;
  }
  const loose = terminals.filter((terminal) => !isWired(terminal));
  const half = (loose.length + sum(wired.map(({ side }) => side))) / 2;
  const onTheLeft = column < 0 ? Math.ceil(half) : Math.floor(half);
  loose.forEach((terminal, n) => (terminal.side = n < onTheLeft ? LEFT : RIGHT));
}

/** A wire's anchor is at its far end, so that the hub's pins can line up with the rows that pulls take there. */
function chooseAnchor(link: Link): void {
  const rank = ({ column, part }: Block) =>
    link.style === 'wire' ? Math.abs(column) : Number(part.isProcessor);
  link.anchor = link.terminals.reduce((best, each) => (rank(each.block) > rank(best.block) ? each : best));
}

/** Gives each block its column and each pin its side. */
export function formClusters(blocks: readonly Block[], links: readonly Link[]): Block[][] {
  const placed = new Set<Block>();
  const clusters = blocks
    .toSorted((a, b) => hubRank(b) - hubRank(a))
    .flatMap((hub) => (placed.has(hub) ? [] : [grow(hub, placed)]));
  clusters.forEach(balance);
  blocks.forEach(chooseSides);
  links.forEach(chooseAnchor);
  return clusters;
}
