import { PinwaveError } from '../kernel/errors';
import { isWaveform, type Drive, type Waveform } from './drive';
import type { Pin } from './pin';

/** Drivers up to this resistance are outputs; above it they are pulls, which are meant to be overridden. */
export const STRONG_OHMS = 600;
const CONTENTION_VOLTS = 1;
/** A driver that has less than a fifth of a net's conductance cannot move it out of a logic level. */
const OVERPOWERED = 5;

export const stepOf = (source: Drive | Waveform): Drive =>
  isWaveform(source) ? source.steps[source.clock.count % source.steps.length] : source;

interface Driver extends Drive {
  readonly pin: Pin;
}

export const driversOf = (pins: readonly Pin[]): Driver[] =>
  pins.flatMap((pin) => (pin.source ? [{ ...stepOf(pin.source), pin }] : []));

const forces = (pin: Pin) => pin.source !== undefined && pin.forcing;

export const isForced = (pins: readonly Pin[]): boolean => pins.some(forces);

/** The one drive that several in parallel amount to (Millman's theorem). */
export function combine(pins: readonly Pin[]): Drive {
  let siemens = 0;
  let amperes = 0;
  let first = 0;
  for (let i = 0; i < pins.length; i++) {
    const { source, forcing } = pins[i];
    if (source === undefined) continue;
    const { volts, ohms } = stepOf(source);
    if (ohms === 0 || forcing) return idealDrive(pins);
    // Measured from the first driver, so that drivers which agree give exactly their voltage.
    if (siemens === 0) first = volts;
    siemens += 1 / ohms;
    amperes += (volts - first) / ohms;
  }
  return { volts: first + amperes / siemens, ohms: 1 / siemens };
}

/** Of the last pin that forces the net, or else of the supplies on it. */
function idealDrive(pins: readonly Pin[]): Drive {
  const forced = pins.findLast(forces)?.source;
  if (forced !== undefined) return { volts: stepOf(forced).volts, ohms: 0 };
  const supplies = pins.flatMap(({ source }) => (source && stepOf(source).ohms === 0 ? stepOf(source) : []));
  if (supplies.some(({ volts }) => volts !== supplies[0].volts)) throw shortCircuit(pins);
  return supplies[supplies.length - 1];
}

/** Whether an output at `x` is among the drivers, and the others do not overpower it. */
export function isUnknown(pins: readonly Pin[], combined: Drive | Waveform | undefined): boolean {
  if (combined === undefined || isWaveform(combined)) return false;
  for (let i = 0; i < pins.length; i++) {
    const { source } = pins[i];
    if (source && !isWaveform(source) && source.unknown && source.ohms <= OVERPOWERED * combined.ohms)
      return true;
  }
  return false;
}

/** The strong drivers of a net, if they disagree. */
export function contenders(pins: readonly Pin[]): Driver[] {
  let lowest = Infinity;
  let highest = -Infinity;
  for (let i = 0; i < pins.length; i++) {
    const { source } = pins[i];
    const drive = source && stepOf(source);
    if (drive === undefined || drive.ohms > STRONG_OHMS) continue;
    lowest = Math.min(lowest, drive.volts);
    highest = Math.max(highest, drive.volts);
  }
  if (highest - lowest <= CONTENTION_VOLTS || isForced(pins)) return [];
  return driversOf(pins).filter(({ ohms }) => ohms <= STRONG_OHMS);
}

export const describeDrivers = (drivers: readonly Driver[]): string =>
  drivers.map(({ pin, volts }) => `${pin.path} drives ${Number(volts.toFixed(2))} V`).join(', ');

function shortCircuit(pins: readonly Pin[]): PinwaveError {
  const supplies = driversOf(pins).filter(({ ohms }) => ohms === 0);
  return new PinwaveError(`A short circuit between supplies: ${describeDrivers(supplies)}`);
}
