export type { Firmware, Segment, SourceLine } from './firmware';
