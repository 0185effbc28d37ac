export { pullDown, pullUp, type Drive, type Output, type Waveform } from './drive';
export type { Bit, Input, Level, Thresholds } from './input';
export { Module } from './module';
export type { Pin, PinOptions } from './pin';
export { Simulation, type Board } from './simulation';
export type { CapacitorElement, DiodeElement, DiodeModel, ResistorElement } from './solver/elements';
