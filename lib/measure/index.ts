export { recordEdges, type Edge, type EdgeRecorder, type EdgeSource } from './edges';
export { watchWave, type Spread, type Wave, type WaveWatcher } from './wave';
export { measurePulse, measureWave } from './wave-waits';
