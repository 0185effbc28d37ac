export { pullDown, pullUp, type Drive, type Output, type Waveform } from './drive';
export type { Bit, Input, Level } from './input';
export { Module } from './module';
export { nameNet, netNameOf } from './net-names';
export { modulesOf, netOf, netsOf, pinsOf, signalsOf } from './netlist';
export type { Pin } from './pin';
export { PinClock } from './pin-clock';
export type { PinOptions, Thresholds } from './pin-options';
export { Power, type PowerOptions, type SupplyPins } from './power';
export type { Pulses } from './pulses';
export { Simulation, type Board } from './simulation';
export type {
  CapacitorElement,
  DiodeElement,
  DiodeModel,
  InductorElement,
  ResistorElement,
} from './solver/elements';
export { eigenpairs } from './solver/matrix';
export { currentOf, voltageOf, weightedSum, type Quantity } from './solver/quantity';
export { controlledSwitch, currentSource, inductor, voltageSource } from './solver/add-elements';
export { exceeds, meter, traceQuantity, type Meter } from './solver/instruments';
export type { SourceElement, SourceValue, SwitchElement, SwitchOptions } from './solver/sources';
