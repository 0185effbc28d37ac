import { pullUp, type Simulation } from 'pinwave';
import type { PinName } from 'pinwave/mb89950';
import { LogicGate, Resistor, SevenSegmentLed } from 'pinwave/parts';
import { chipFor } from '../chip';

/** The manual's port example: a seven-segment LED with its anode on P00 and its segments on port 1. */
export default async function ports(sim: Simulation) {
  const mcu = await chipFor(sim, import.meta.url);
  const display = new SevenSegmentLed(sim, 'display', { common: 'anode' });
  // P00 can only sink, so an inverter stands in for the transistor that feeds the anode.
  const driver = new LogicGate(sim, 'driver', { type: 'not' });
  sim.connect(mcu.pins.P00, driver.pins.in[0], pullUp(10_000));
  sim.connect(driver.pins.out, display.pins.commons[0]);
  display.pins.segments.forEach((segment, bit) => {
    const { pins } = new Resistor(sim, `r${bit}`, { ohms: 680 });
    sim.connectBus([pins.a, pins.b], [segment, mcu.pins[`P1${bit}` as PinName]]);
  });
  return { mcu, display };
}
