import type { Net, Netlist, Part, PartPin } from './netlist';

// The working state of a layout. Each step fills in more of it.

export const LEFT = -1;
export const RIGHT = 1;
export type Side = typeof LEFT | typeof RIGHT;

/** A part in its place. */
export interface Block {
  readonly index: number;
  readonly part: Part;
  readonly terminals: Terminal[];
  /** How many nets lie between it and its cluster's hub; negative on the hub's left. */
  column: number;
  x: number;
  top: number;
  width: number;
  height: number;
}

/** A pin in its place. */
export interface Terminal {
  readonly block: Block;
  readonly pin: PartPin;
  readonly link: Link;
  side: Side;
  /** Below the block's top. */
  offset: number;
}

/** A net, and how it is shown. */
export interface Link {
  readonly index: number;
  readonly net: Net;
  readonly terminals: Terminal[];
  /** A stub belongs to a net with one pin. */
  style: 'wire' | 'label' | 'rail' | 'stub';
  /** The terminal that carries its name, its reading and its pulls. */
  anchor?: Terminal;
}

/** A net with more pins than this is shown by labels. */
const MOST_PINS_ON_A_WIRE = 7;
/** So is one that feeds several parts, since it would cross the whole sheet. */
const SUPPLY_PIN = /^(V(CC|DD|EE|SS)|GND)$/i;

export const yOf = ({ block, offset }: Terminal): number => block.top + offset;

export const isWired = ({ link }: Terminal): boolean => link.style === 'wire';

export const sum = (numbers: readonly number[]): number => numbers.reduce((total, each) => total + each, 0);

function styleOf({ net, terminals }: Link): Link['style'] {
  if (net.railVolts !== undefined) return 'rail';
  if (terminals.length === 1) return net.isNamed ? 'label' : 'stub';
  const isSupply = terminals.some(({ pin }) => SUPPLY_PIN.test(pin.name));
  return terminals.length > (isSupply ? 2 : MOST_PINS_ON_A_WIRE) ? 'label' : 'wire';
}

export function schematicOf({ parts, nets }: Netlist): { blocks: Block[]; links: Link[] } {
  const links = nets.map((net, index): Link => ({ index, net, terminals: [], style: 'wire' }));
  const blocks = parts.map((part, index) => {
    const block: Block = { index, part, terminals: [], column: 0, x: 0, top: 0, width: 0, height: 0 };
    for (const pin of part.pins) {
      const terminal: Terminal = { block, pin, link: links[pin.net], side: RIGHT, offset: 0 };
      block.terminals.push(terminal);
      terminal.link.terminals.push(terminal);
    }
    return block;
  });
  for (const link of links) link.style = styleOf(link);
  return { blocks, links: links.filter(({ terminals }) => terminals.length > 0) };
}
