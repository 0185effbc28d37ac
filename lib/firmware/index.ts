export type { ImageFormat } from './detect';
export { readFirmwareFile } from './files';
export { type Firmware, type Segment, segmentsOf, type SourceFile, type SourceLine } from './firmware';
export { encodeImage, parseImage } from './image';
