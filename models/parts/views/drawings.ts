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

export const svg = (width: number, height: number, content: string) =>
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

export const IDLE = '#8a8f98';
export const ACTIVE = '#f5a623';
const INK = `fill="none" stroke="${IDLE}" stroke-width="3" stroke-linecap="round"`;

/** The coil on the left; on the right, `nc` above `no`. */
export const drawRelay = (closed: boolean): string =>
  svg(
    84,
    40,
    `<g ${INK}><rect x="3" y="9" width="16" height="22" rx="2"${closed ? ` fill="${ACTIVE}"` : ''}/>` +
      '<path d="M28 20h10M70 8h11M70 32h11"/>' +
      `<path d="M38 20L70 ${closed ? 32 : 8}"${closed ? ` stroke="${ACTIVE}"` : ''}/></g>`,
  );

export const drawBuzzer = (sounding: boolean): string =>
  svg(
    48,
    40,
    `<g ${INK}><path d="M4 14h8l11-9v30l-11-9h-8z"/>` +
      `<path d="M30 13q6 7 0 14M37 7q11 13 0 26" ${sounding ? `stroke="${ACTIVE}"` : 'opacity=".2"'}/></g>`,
  );
