export { traceChannels, type TraceChannel, type TraceLevel, type TraceOptions } from './channels';
export { recordVcdFile } from './vcd-file';
export { recordVcd, type VcdRecording } from './vcd-writer';
