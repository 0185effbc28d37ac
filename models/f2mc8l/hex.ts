export const hex = (value: number, digits = 4): string =>
  (value < 0 ? '-' : '') + Math.abs(value).toString(16).toUpperCase().padStart(digits, '0');

/** As both dialects read it: `0E000H`. */
export const hexLiteral = (value: number, digits = 4): string =>
  `${hex(value, digits).replace(/^[A-F]/, '0$&')}H`;
