import { formatValue, type PartView, type Pin } from 'pinwave';
import { drawSymbol, type SymbolName } from './symbols';

/** A smaller current is leakage. */
export const LEAST_AMPERES = 1e-6;

/** A row of the Board panel: the part's symbol, which is lit while it is active, and what a meter would show. */
export const readout = (symbol: SymbolName, active: boolean, ...readings: string[]): PartView => ({
  compact: true,
  svg: drawSymbol(symbol, active),
  readings,
});

/** The row of a part with two leads, which is active while it carries a current. */
export const passiveReadout = (symbol: SymbolName, value: string, volts: number, amperes: number): PartView =>
  readout(
    symbol,
    Math.abs(amperes) > LEAST_AMPERES,
    value,
    voltsOrFloating(volts),
    formatValue(amperes, 'A'),
  );

export const voltsOrFloating = (volts: number): string =>
  Number.isNaN(volts) ? 'floating' : formatValue(volts, 'V');

/** Each pin as 0, 1, x or z. */
export const levelsOf = (...pins: Pin[]): string =>
  pins.map(({ volts, level }) => (Number.isNaN(volts) ? 'z' : level)).join('');

export const byteInBinary = (byte: number): string => byte.toString(2).padStart(8, '0');
