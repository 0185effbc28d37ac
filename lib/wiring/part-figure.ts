import { LONGEST_BOX_VALUE, type InnerSymbol, type PartSymbol } from './netlist';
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
  capacitor: 'M-20 0h17m0-7v14M3-7v14M3 0h17',
  inductor: 'M-20 0h4a4 5 0 0 1 8 0a4 5 0 0 1 8 0a4 5 0 0 1 8 0a4 5 0 0 1 8 0h4',
  diode: 'M-20 0h14m0-7v14L6 0zM6-7v14M6 0h14',
  switch: 'M-20 0h10M10-2v2h10',
};
const BLADES = { open: 'M-10 0L9-7', closed: 'M-10 0L12-2.2' };

/** The side of the square that an inner symbol fills, and the place of its middle below the top of the box. */
const [INNER_SIZE, INNER_MIDDLE] = [40, HEADER + ROW];
const BIPOLAR = 'M-14 0h10M-4-10v20M-4-4l14-8v-4M-4 4l14 8v4';
const MOSFET = 'M-14 0h7M-7-9v18M-3-12v6M-3-3v6M-3 6v6M-3-9h13v-7M-3 0h13v16M-3 9h13';

/** Each has its first pin on the left, its second at the top and its third at the bottom. */
const INNER_SYMBOLS: Record<InnerSymbol['shape'], string> = {
  bipolar: BIPOLAR,
  npn: `${BIPOLAR}M3 11.5l7 .5-4-5.8`,
  pnp: `${BIPOLAR}M2 11l-4-5.8 7 .5`,
  mosfet: MOSFET,
  nmos: `${MOSFET}M4-3l-5 3 5 3`,
  pmos: `${MOSFET}M2-3l5 3-5 3`,
  potentiometer: 'M-14 0H1m-5-3l5 3-5 3M2-11h10v22H2zM7-11v-5M7 11v5',
};

const isUpright = ({ terminals: [first, second] }: Block) => first.side === second.side;
const footerOf = ({ part }: Block) => (part.foldedPins > 0 ? `${part.foldedPins} unconnected` : '');

/** Whether a pin has nothing on it. */
export const isSpare = ({ link }: Terminal): boolean =>
  link.style === 'stub' && link.net.attachments.length === 0;

/** The height of a block whose pins end so far below its top. */
export function heightOf({ part }: Block, pinsEnd: number): number {
  const body = Math.max(pinsEnd, part.innerSymbol ? INNER_MIDDLE + INNER_SIZE / 2 : 0);
  return body + (part.hasBoxValue ? ROW : 0) + (part.foldedPins > 0 ? ROW : 0);
}

/** The room that a box's pin names take on its left and on its right. */
const pinNameWidths = ({ terminals }: Block) =>
  [LEFT, RIGHT].map((side) =>
    Math.max(0, ...terminals.map((each) => (each.side === side ? textWidth('pin', each.pin.name) : 0))),
  );

/** The width that a block needs, once its pins have their sides. */
export function widthOf(block: Block): number {
  const { path, type, symbol, innerSymbol, hasBoxValue } = block.part;
  const name = textWidth('name', path);
  if (symbol) {
    const captions = Math.max(name, textWidth('value', symbol === 'diode' ? type : `${type} ${LONG_VALUE}`));
    return isUpright(block) ? CAPTION_INSET + captions : Math.max(SYMBOL_LENGTH, captions) + PADDING;
  }
  const [left, right] = pinNameWidths(block);
  const notes = [type, footerOf(block)].map((note) => textWidth('note', note));
  const value = hasBoxValue ? textWidth('value', '0'.repeat(LONGEST_BOX_VALUE)) : 0;
  const between = innerSymbol ? INNER_SIZE : 2 * PADDING;
  return Math.max(name, value, ...notes, left + between + right) + 2 * PADDING;
}

/** Where a pin leaves its part. */
export const pointOf = (terminal: Terminal): Point => ({
  x: terminal.block.x + (terminal.side === LEFT ? 0 : terminal.block.width),
  y: yOf(terminal),
});

/** It stands between the pins' names, and is mirrored so that it faces its pins. */
function innerFigure(block: Block, { shape, pins }: InnerSymbol): Shape {
  const [control, upper, lower] = pins.map(
    (name) => block.terminals.find(({ pin }) => pin.name === name) as Terminal,
  );
  const [left, right] = pinNameWidths(block);
  const centre = { x: block.x + (block.width + left - right) / 2, y: block.top + INNER_MIDDLE };
  const turn = `scale(${control.side === LEFT ? 1 : -1} ${lower.offset < upper.offset ? -1 : 1})`;
  return path('symbol', INNER_SYMBOLS[shape], centre, turn);
}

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
  const lastLine = top + height - 12;
  return [
    rectangle('box', { x, y: top, width, height }),
    text('name', part.path, { x: middle, y: top + 11 }, 'middle'),
    text('note', part.type, { x: middle, y: top + 24 }, 'middle'),
    ...pinNames,
    ...(part.innerSymbol ? [innerFigure(block, part.innerSymbol)] : []),
    ...(part.hasBoxValue
      ? [text('value', '', { x: middle, y: lastLine - (footer ? ROW : 0) }, 'middle')]
      : []),
    ...(footer ? [text('note', footer, { x: middle, y: lastLine }, 'middle')] : []),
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
  const positions = symbol === 'switch' ? (['open', 'closed'] as const) : [];
  return [
    ...leads,
    path('symbol', SYMBOLS[symbol], centre, turn),
    ...positions.map((position) => ({ ...path('symbol', BLADES[position], centre, turn), position })),
    text('name', part.path, { x, y: centre.y - rise }, alignment),
    text('value', `${part.type} `, { x, y: centre.y + rise }, alignment),
  ];
}

export const partFigure = (block: Block): Shape[] =>
  block.part.symbol ? symbolFigure(block, block.part.symbol) : boxFigure(block);
