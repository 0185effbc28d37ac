export { type Firmware, type Segment, segmentsOf, type SourceFile, type SourceLine } from './firmware';
