import { hex as hexDigits } from '../firmware/hex';

export const hex = (value: number, bits = 16): string => hexDigits(value, Math.ceil(bits / 4));
