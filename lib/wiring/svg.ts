import type { Drawing } from './drawing';
import { isShown, type Role, type Shape } from './shapes';

type Attributes = Readonly<Record<string, string | number>>;

const [INK, MUTED, WIRE, LABEL] = ['#18202b', '#5d6978', '#0b6b48', '#0a58a8'];
const FONT = "'DejaVu Sans Mono', Menlo, Consolas, monospace";

/** Attributes and not a style sheet, which some viewers and editors ignore. */
const LOOKS: Record<Role, Attributes> = {
  box: { fill: '#f3f5f8', stroke: INK },
  symbol: { fill: 'none', stroke: INK },
  wire: { stroke: WIRE },
  junction: { fill: WIRE },
  mark: { fill: 'none', stroke: WIRE, 'stroke-width': 1.2 },
  name: { fill: INK, 'font-weight': 'bold' },
  note: { fill: MUTED },
  pin: { fill: INK },
  spare: { fill: MUTED },
  label: { fill: LABEL },
  value: { fill: MUTED },
  reading: {},
};

/** XML has no way to write most control characters, half of a surrogate pair, or the last two of the plane. */
const escape = (text: string) =>
  text
    .replace(/[\p{Cc}\p{Cs}\ufffe\uffff]/gu, '\ufffd')
    .replace(/[&<>"]/g, (sign) => `&#${sign.charCodeAt(0)};`);

function element(tag: string, attributes: object, content = ''): string {
  const list = Object.entries(attributes).map(([name, value]) => ` ${name}="${escape(String(value))}"`);
  return `<${tag}${list.join('')}${content ? `>${content}</${tag}>` : '/>'}`;
}

function group(title: string, shapes: readonly Shape[], attributes: Attributes, value = ''): string {
  const content = shapes
    .filter((shape) => shape.role !== 'reading' && isShown(shape, value))
    .map(({ tag, role, attributes, text = '' }) =>
      element(tag, { ...attributes, ...LOOKS[role] }, escape(role === 'value' ? text + value : text)),
    );
  return element('g', attributes, [element('title', {}, escape(title)), ...content].join('\n'));
}

/** A drawing as a file of its own, on white. `values` are those of its parts. */
export function svgOf(
  { width, height, parts, nets }: Drawing,
  values: readonly string[],
  title: string,
): string {
  const content = [
    element('title', {}, escape(title)),
    element('rect', { width, height, fill: '#ffffff' }),
    ...nets.map(({ net, shapes }) => group(net.label, shapes, net.members ? { 'stroke-width': 4 } : {})),
    ...parts.map(({ part, shapes }, n) => group(part.path, shapes, {}, values[n])),
  ];
  const sheet = { xmlns: 'http://www.w3.org/2000/svg', width, height, viewBox: `0 0 ${width} ${height}` };
  const pen = {
    'font-family': FONT,
    'stroke-width': 1.4,
    'stroke-linecap': 'round',
    'stroke-linejoin': 'round',
  };
  return `${element('svg', { ...sheet, ...pen }, `\n${content.join('\n')}\n`)}\n`;
}
