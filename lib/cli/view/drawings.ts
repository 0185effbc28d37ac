import type { Pin } from 'pinwave';

const LIGHT = '#ff3b30';
/** Segments a to g of one digit, and its point. */
const SEGMENTS = [
  'M10 6h20',
  'M34 11v19',
  'M34 40v19',
  'M10 64h20',
  'M6 40v19',
  'M6 11v19',
  'M10 35h20',
  'M43 64h0',
];
const DIGIT_PITCH = 52;

/** The eye sees a dim light as brighter than its current says. */
const glow = (brightness: number) => Math.sqrt(Math.min(1, brightness)).toFixed(2);

const svg = (width: number, height: number, content: string) =>
  `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}">${content}</svg>`;

export const drawLed = (brightness: number): string =>
  svg(
    40,
    40,
    `<radialGradient id="g"><stop stop-color="#ffd9c9"/><stop offset=".45" stop-color="${LIGHT}"/>` +
      `<stop offset="1" stop-color="${LIGHT}" stop-opacity="0"/></radialGradient>` +
      '<circle cx="20" cy="20" r="10" fill="#5e211e" stroke="#8884" stroke-width="3"/>' +
      `<circle cx="20" cy="20" r="20" fill="url(#g)" opacity="${glow(brightness)}"/>`,
  );

export function drawDigits(digits: readonly (readonly number[])[]): string {
  const width = digits.length * DIGIT_PITCH + 16;
  const strokes = digits.flatMap((segments, digit) =>
    SEGMENTS.map((path, n) => {
      const place = `translate(${14 + digit * DIGIT_PITCH} 8) skewX(-5)`;
      return `<path transform="${place}" d="${path}" opacity="${glow(Math.max(0.012, segments[n]))}"/>`;
    }),
  );
  const lit = `<g stroke="${LIGHT}" stroke-width="6" stroke-linecap="round">${strokes.join('')}</g>`;
  return svg(width, 86, `<rect width="${width}" height="86" rx="8" fill="#160d0d"/>${lit}`);
}

const LEVEL_COLOURS = { 1: '#3ddc97', 0: '#dde4ee', x: '#ff7076', z: '#f2c04e' };

/** A row for each port, with bit 0 on the right. */
export function drawPorts(ports: readonly (readonly Pin[])[]): string {
  const cells = ports.flatMap((pins, port) =>
    pins.map(({ name, level, volts }, bit) => {
      const shown = Number.isNaN(volts) ? 'z' : level;
      const place = `x="${12 + 54 * (7 - bit)}" y="${23 + 24 * port}"`;
      return `<text ${place} fill="#8b98aa">${name} <tspan font-weight="bold" fill="${LEVEL_COLOURS[shown]}">${shown}</tspan></text>`;
    }),
  );
  const [width, height] = [440, 14 + 24 * ports.length];
  const body = `<rect width="${width}" height="${height}" rx="8" fill="#0a0d12"/>`;
  return svg(width, height, `${body}<g font-family="monospace" font-size="12">${cells.join('')}</g>`);
}
