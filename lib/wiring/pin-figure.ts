import { formatValue } from '../part/format-value';
import type { Attachment, Net } from './netlist';
import { ROW } from './part-figure';
import { LEFT, type Terminal } from './schematic';
import {
  junction,
  line,
  path,
  rectangle,
  text,
  textWidth,
  type Point,
  type Role,
  type Shape,
} from './shapes';

// What stands beside a pin: its number, a rail's symbol or a label, and at a net's anchor its name, reading and pulls.

/** Each begins at the origin and leads away to the right. */
const GROUND = 'M0 0h8v4m-6 0h12m-10 3h8m-6 3h4';
const SUPPLY = 'M0 0h8v-9m-4 5l4-5l4 5';
const RESISTOR = 'M0 0h6m0-3h16v6h-16z';
const CLIP = 'M0 0h8m6-4l-6 4l6 4z';
const MARK_WIDTH = 17;
const RESISTOR_WIDTH = 22;
const SPACE = 5;
const LONG_READING = '0.00 V';
/** The bits of a wider bus are not spelt out. */
const MOST_BITS = 16;

const hangsBelow = (attachment: Attachment) => attachment === 'stimulus' || attachment.volts <= 0;
const attachmentsAt = (terminal: Terminal) =>
  terminal.link.anchor === terminal ? terminal.link.net.attachments : [];

/** The height that a pin needs on either side of its wire. */
export function roomAround(terminal: Terminal): { above: number; below: number } {
  const attachments = attachmentsAt(terminal);
  const below = attachments.filter(hangsBelow).length;
  // Right above a supply's symbol, that of ground would look joined to it.
  const clearance = terminal.link.net.railVolts === 0 ? ROW : ROW / 2;
  return { above: ROW / 2 + ROW * (attachments.length - below), below: clearance + ROW * below };
}

/** Draws away from a pin on either side of a part, and keeps track of how far it has come. */
class Pen {
  readonly shapes: Shape[] = [];
  reach = 0;

  constructor(
    private readonly pin: Point,
    private readonly side: Terminal['side'],
  ) {}

  at(distance: number, drop = 0): Point {
    this.reach = Math.max(this.reach, distance);
    return { x: this.pin.x + this.side * distance, y: this.pin.y + drop };
  }

  /** These give the distance at which the next thing can stand. */
  write(role: Role, content: string, distance: number, drop: number, room = content): number {
    this.shapes.push(text(role, content, this.at(distance, drop), this.side === LEFT ? 'end' : 'start'));
    return this.pass(distance + textWidth(role, room) + SPACE);
  }

  mark(d: string, distance: number, drop: number, width = MARK_WIDTH): number {
    this.shapes.push(path('mark', d, this.at(distance, drop), `scale(${this.side} 1)`));
    return this.pass(distance + width);
  }

  flag(content: string, distance: number): number {
    const width = textWidth('label', content) + 2 * SPACE;
    const x = Math.min(this.at(distance).x, this.at(distance + width).x);
    this.shapes.push(rectangle('mark', { x, y: this.pin.y - 8, width, height: 16 }));
    return this.pass(this.write('label', content, distance + SPACE, 0) + SPACE);
  }

  private pass(distance: number): number {
    this.at(distance);
    return distance;
  }
}

function drawAttachment(pen: Pen, attachment: Attachment, distance: number, drop: number): void {
  if (attachment === 'stimulus')
    return void pen.write('note', 'stimulus', pen.mark(CLIP, distance, drop), drop);
  const { volts, ohms } = attachment;
  const end = pen.mark(
    volts === 0 ? GROUND : SUPPLY,
    pen.mark(RESISTOR, distance, drop, RESISTOR_WIDTH),
    drop,
  );
  const resistance = formatValue(ohms, 'Ω');
  pen.write('note', volts === 0 ? resistance : `${resistance} to ${formatValue(volts, 'V')}`, end, drop);
}

function drawAttachments(pen: Pen, attachments: readonly Attachment[], distance: number): void {
  if (attachments.length > 0) pen.shapes.push(junction(pen.at(distance)));
  const drops = { above: -3, below: -4 };
  for (const attachment of attachments) {
    const drop = hangsBelow(attachment) ? (drops.below += ROW) : (drops.above -= ROW);
    pen.shapes.push(line('mark', pen.at(distance), pen.at(distance, drop)));
    drawAttachment(pen, attachment, distance, drop);
  }
}

function drawReading(pen: Pen, { members, isAnalog }: Net, distance: number, drop: number): void {
  if (!members) return void pen.write('reading', '', distance, drop, LONG_READING);
  const end = pen.write('note', `${members.length} lines`, distance, drop);
  if (!isAnalog && members.length <= MOST_BITS)
    pen.write('reading', '', end, drop, '0'.repeat(members.length));
}

/** A wired pin's own wire is the channel's to draw. `reach` is the width that the figure takes beside the part. */
export function pinFigure(terminal: Terminal, pin: Point): { shapes: Shape[]; reach: number } {
  const { net, style, anchor } = terminal.link;
  const pen = new Pen(pin, terminal.side);
  const { number } = terminal.pin;
  const fork = number ? pen.write('note', number, 3, -9, number.padEnd(2)) : SPACE + 2;
  drawAttachments(pen, attachmentsAt(terminal), fork);
  let distance = fork + SPACE;
  const end = pen.at(distance);
  if (style !== 'wire') pen.shapes.push(line('wire', pin, end));

  if (style === 'rail') {
    const volts = net.railVolts as number;
    distance = pen.mark(volts === 0 ? GROUND : SUPPLY, distance, 0);
    if (net.isNamed) pen.write('label', net.label, distance, -2);
    else if (volts !== 0) pen.write('note', formatValue(volts, 'V'), distance, -2);
    return pen;
  }
  const drop = style === 'wire' ? -9 : 0;
  if (style === 'label') distance = pen.flag(net.label, distance);
  else if (style === 'stub') distance += SPACE;
  else if (net.isNamed && anchor === terminal) distance = pen.write('label', net.label, distance, drop);
  if (anchor === terminal) drawReading(pen, net, distance, drop);
  return pen;
}
