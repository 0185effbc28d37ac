import type { PartSymbol } from './netlist';
import { LEFT, RIGHT, yOf, type Block, type Terminal } from './schematic';
import { line, path, rectangle, text, textWidth, type Point, type Shape } from './shapes';

/** The distance between two pins. */
export const ROW = 20;
/** The part of a box that holds its name and its type. */
export const HEADER = 30;
export const SYMBOL_LENGTH = 40;
const PADDING = 7;
/** Where an upright symbol stands, and where its captions begin, from the edge that has its pins. */
const UPRIGHT_INSET = 10;
const CAPTION_INSET = 24;
/** A value changes while the board runs, so it gets the room of a long one. */
const LONG_VALUE = '4.75 kΩ';

/** Each lies along the x axis, with its first pin at -20 and its second at 20. */
const SYMBOLS: Record<PartSymbol, string> = {
  resistor: 'M-20 0h6m0-5h28v10h-28zM14 0h6',
  capacitor: 'M-20 0h17m0-8v16M3-8v16M3 0h17',
  inductor: 'M-20 0h4a4 5 0 0 1 8 0a4 5 0 0 1 8 0a4 5 0 0 1 8 0a4 5 0 0 1 8 0h4',
  diode: 'M-20 0h14m0-7v14L6 0zM6-7v14M6 0h14',
  switch: 'M-20 0h10L9-8M10-3v3h10',
};

const isUpright = ({ terminals: [first, second] }: Block) => first.side === second.side;
const footerOf = ({ part }: Block) => (part.foldedPins > 0 ? `${part.foldedPins} unconnected` : '');

/** Whether a pin has nothing on it. */
export const isSpare = ({ link }: Terminal): boolean =>
  link.style === 'stub' && link.net.attachments.length === 0;

/** The width that a block needs, once its pins have their sides. */
export function widthOf(block: Block): number {
  const { path, type, symbol } = block.part;
  const name = textWidth('name', path);
  if (symbol) {
    const captions = Math.max(name, textWidth('value', symbol === 'diode' ? type : `${type} ${LONG_VALUE}`));
    return isUpright(block) ? CAPTION_INSET + captions : Math.max(SYMBOL_LENGTH, captions) + PADDING;
  }
  const [left, right] = [LEFT, RIGHT].map((side) =>
    Math.max(0, ...block.terminals.map((each) => (each.side === side ? textWidth('pin', each.pin.name) : 0))),
  );
  const notes = [type, footerOf(block)].map((note) => textWidth('note', note));
  return Math.max(name, ...notes, left + 2 * PADDING + right) + 2 * PADDING;
}

/** Where a pin leaves its part. */
export const pointOf = (terminal: Terminal): Point => ({
  x: terminal.block.x + (terminal.side === LEFT ? 0 : terminal.block.width),
  y: yOf(terminal),
});

function boxFigure(block: Block): Shape[] {
  const { x, top, width, height, part } = block;
  const middle = x + width / 2;
  const pinNames = block.terminals.map((terminal) => {
    const place = { x: terminal.side === LEFT ? x + PADDING : x + width - PADDING, y: yOf(terminal) };
    return text(
      isSpare(terminal) ? 'spare' : 'pin',
      terminal.pin.name,
      place,
      terminal.side === LEFT ? 'start' : 'end',
    );
  });
  const footer = footerOf(block);
  return [
    rectangle('box', { x, y: top, width, height }),
    text('name', part.path, { x: middle, y: top + 11 }, 'middle'),
    text('note', part.type, { x: middle, y: top + 24 }, 'middle'),
    ...pinNames,
    ...(footer ? [text('note', footer, { x: middle, y: top + height - 12 }, 'middle')] : []),
  ];
}

function symbolFigure(block: Block, symbol: PartSymbol): Shape[] {
  const { part, terminals } = block;
  const [from, to] = terminals
    .toSorted((a, b) => part.pins.indexOf(a.pin) - part.pins.indexOf(b.pin))
    .map(pointOf);
  const inward = isUpright(block) ? -terminals[0].side : 0;
  const centre = { x: (from.x + to.x) / 2 + inward * UPRIGHT_INSET, y: (from.y + to.y) / 2 };
  const leads = [from, to].flatMap((pin) => {
    const corner = inward ? { x: centre.x, y: pin.y } : pin;
    const end = {
      x: centre.x + (Math.sign(corner.x - centre.x) * SYMBOL_LENGTH) / 2,
      y: centre.y + (Math.sign(corner.y - centre.y) * SYMBOL_LENGTH) / 2,
    };
    return [...(inward ? [line('symbol', pin, corner)] : []), line('symbol', corner, end)];
  });
  const turn = inward ? `rotate(${from.y < to.y ? 90 : -90})` : `scale(${from.x < to.x ? 1 : -1} 1)`;
  const x = inward ? from.x + inward * CAPTION_INSET : centre.x;
  const [rise, alignment] = inward ? ([7, inward > 0 ? 'start' : 'end'] as const) : ([15, 'middle'] as const);
  return [
    ...leads,
    path('symbol', SYMBOLS[symbol], centre, turn),
    text('name', part.path, { x, y: centre.y - rise }, alignment),
    text('value', `${part.type} `, { x, y: centre.y + rise }, alignment),
  ];
}

export const partFigure = (block: Block): Shape[] =>
  block.part.symbol ? symbolFigure(block, block.part.symbol) : boxFigure(block);
