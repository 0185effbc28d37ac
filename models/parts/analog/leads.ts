import type { PinOptions } from 'pinwave';

export const LEAD: PinOptions = { passive: true };
/** A lead that a board may leave open, or a node inside a part. */
export const SPARE_LEAD: PinOptions = { passive: true, optional: true };
