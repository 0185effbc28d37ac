import { MHz, ms, pullUp, type Simulation } from 'pinwave';
import { loadFirmware, MB89950 } from 'pinwave/mb89950';
import {
  Button,
  Capacitor,
  LcdGlass,
  Led,
  Potentiometer,
  Resistor,
  sevenSegmentPanel,
  UartTerminal,
} from 'pinwave/parts';

/** One of most things that have a view. The firmware tells what they do. */
export default async function board(sim: Simulation) {
  const firmware = await loadFirmware(new URL('firmware.asm', import.meta.url));
  const mcu = new MB89950(sim, 'mcu', { clock: MHz(5), firmware });

  const glass = new LcdGlass(sim, 'glass', sevenSegmentPanel({ digits: 4 }));
  sim.connectBus(mcu.com, glass.com);
  sim.connectBus(mcu.seg.slice(0, 8), glass.seg);

  const key = new Button(sim, 'key', { bounce: ms(2) });
  const filter = new Capacitor(sim, 'filter', { farads: 100e-9 });
  sim.connect(mcu.pins.P42, key.pins.a, filter.pins.a, pullUp(47_000));
  sim.connect(sim.ground, key.pins.b, filter.pins.b);

  const led = new Led(sim, 'led', { fullAmperes: 0.002 });
  const series = new Resistor(sim, 'series', { ohms: 470 });
  const dimmer = new Potentiometer(sim, 'dimmer', { ohms: 2000, position: 0.1 });
  sim.connect(mcu.pins.P41, series.pins.a);
  sim.connect(series.pins.b, dimmer.pins.a);
  sim.connect(dimmer.pins.wiper, led.pins.cathode);
  sim.connect(led.pins.anode, sim.vcc);

  const terminal = new UartTerminal(sim, 'terminal', { baud: 4800 });
  sim.connect(mcu.pins.P44, terminal.pins.rx);
  sim.connect(mcu.pins.P43, terminal.pins.tx);
  return { mcu, glass, key, led, dimmer, terminal };
}
