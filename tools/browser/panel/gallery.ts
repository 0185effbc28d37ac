import { kHz, ms, parseVcd, pullDown, pullUp, us, type Pin, type Simulation } from 'pinwave';
import * as parts from 'pinwave/parts';

const CAPTURE = '$timescale 1 ms $end $var wire 1 ! D0 $end $enddefinitions $end #0 1! #5 0!';
const DIVIDER = 'Divider\n.subckt half in out\nR1 in out 1k\nR2 out 0 1k\n.ends';

/** One of each part that `pinwave/parts` exports, without a processor. The sources drive some of the others. */
export default function gallery(sim: Simulation) {
  const registers = {
    id: { address: 0, read: () => 0x58 },
    limit: { address: 1, bits: 16, reset: 0x5000 },
  } as const;
  const resistor = new parts.Resistor(sim, 'resistor', { ohms: 4700 });
  const all = {
    resistor,
    supply: new parts.Supply(sim, 'supply'),
    generator: new parts.FunctionSource(sim, 'generator', {
      frequency: 50,
      amplitude: 2,
      offset: 2,
      ohms: 50,
    }),
    clock: new parts.ClockSource(sim, 'clock', { frequency: kHz(1) }),
    pulses: new parts.PulseSource(sim, 'pulses', { width: us(100), period: ms(1) }),
    pattern: new parts.PatternSource(sim, 'pattern', { bitTime: ms(1) }),
    capture: new parts.VcdPlayback(sim, 'capture', { vcd: parseVcd(CAPTURE), channels: { out: 'D0' } }),
    capacitor: new parts.Capacitor(sim, 'capacitor', { farads: 47e-9 }),
    inductor: new parts.Inductor(sim, 'inductor', { henries: 0.01, ohms: 100 }),
    thermistor: new parts.Thermistor(sim, 'thermistor'),
    potentiometer: new parts.Potentiometer(sim, 'potentiometer', { ohms: 10_000 }),
    diode: new parts.Diode(sim, 'diode'),
    zener: new parts.Zener(sim, 'zener', { volts: 3.3 }),
    npn: new parts.Npn(sim, 'npn'),
    pnp: new parts.Pnp(sim, 'pnp'),
    nmos: new parts.NMosfet(sim, 'nmos'),
    pmos: new parts.PMosfet(sim, 'pmos'),
    optocoupler: new parts.Optocoupler(sim, 'optocoupler'),
    relay: new parts.Relay(sim, 'relay'),
    buzzer: new parts.Buzzer(sim, 'buzzer'),
    comparator: new parts.Comparator(sim, 'comparator'),
    amplifier: new parts.OpAmp(sim, 'amplifier'),
    led: new parts.Led(sim, 'led'),
    digit: new parts.SevenSegmentLed(sim, 'digit'),
    glass: new parts.LcdGlass(sim, 'glass', parts.sevenSegmentPanel({ digits: 2 })),
    display: new parts.HD44780(sim, 'display'),
    button: new parts.Button(sim, 'button', { bounce: ms(1) }),
    toggle: new parts.Switch(sim, 'toggle'),
    keypad: new parts.KeyMatrix(sim, 'keypad', { keys: ['12', '34'] }),
    encoder: new parts.RotaryEncoder(sim, 'encoder'),
    reset: new parts.RcReset(sim, 'reset'),
    fault: new parts.Fault(sim, 'fault', { at: resistor.pins.b }),
    gate: new parts.LogicGate(sim, 'gate', { type: 'nand' }),
    flipFlop: new parts.DFlipFlop(sim, 'flipFlop'),
    outputs: new parts.HC595(sim, 'outputs'),
    inputs: new parts.HC165(sim, 'inputs'),
    terminal: new parts.UartTerminal(sim, 'terminal', { baud: 9600 }),
    eeprom: new parts.Eeprom24C02(sim, 'eeprom', { contents: [0x31, 0x32] }),
    largeEeprom: new parts.Eeprom24Cxx(sim, 'largeEeprom', { size: 32_768 }),
    wordEeprom: new parts.Eeprom93C46(sim, 'wordEeprom'),
    i2cDevice: new parts.I2cDevice(sim, 'i2cDevice', { address: 0x48, registers }),
    spiDevice: new parts.SpiDevice(sim, 'spiDevice', { registers }),
    adc: new parts.MCP3008(sim, 'adc'),
    thermometer: new parts.DS18B20(sim, 'thermometer'),
    divider: new parts.SpiceCircuit(sim, 'divider', { netlist: DIVIDER }),
  };
  const load = (upper: Pin, lower: Pin) => {
    sim.connect(upper, pullUp(1000));
    sim.connect(lower, sim.ground);
  };
  const { supply, generator, clock, capacitor, comparator, gate, flipFlop, terminal } = all;
  sim.connect(supply.pins.out, resistor.pins.a, all.reset.pins.vcc, all.divider.pins.in);
  sim.connect(resistor.pins.b, capacitor.pins.a, comparator.pins.minus, pullDown(4700));
  sim.connect(capacitor.pins.b, sim.ground);
  sim.connect(generator.pins.out, comparator.pins.plus, all.amplifier.pins.plus);
  sim.connect(all.amplifier.pins.minus, all.amplifier.pins.out);
  sim.connect(clock.pins.out, gate.pins.in[0], flipFlop.pins.clk, all.buzzer.pins.a);
  sim.connect(all.buzzer.pins.b, sim.ground);
  sim.connect(comparator.pins.out, gate.pins.in[1], flipFlop.pins.d);
  sim.connect(terminal.pins.tx, terminal.pins.rx);
  for (const { pins } of [all.inductor, all.thermistor, all.potentiometer, all.button, all.toggle])
    load(pins.a, pins.b);
  for (const { pins } of [all.diode, all.led, all.optocoupler]) load(pins.anode, pins.cathode);
  load(all.zener.pins.cathode, all.zener.pins.anode);
  load(all.npn.pins.collector, all.npn.pins.emitter);
  sim.connect(all.npn.pins.base, pullUp(47_000));
  load(all.relay.pins.coilA, all.relay.pins.coilB);
  load(all.nmos.pins.drain, all.nmos.pins.source);
  sim.connect(sim.ground, all.pnp.pins.collector, all.pmos.pins.drain, all.optocoupler.pins.emitter);
  sim.connect(sim.ground, all.digit.pins.commons[0], all.encoder.pins.common, all.keypad.pins.rows[0]);
  for (const pin of all.digit.pins.segments.slice(0, 3)) sim.connect(pin, pullUp(330));
  return all;
}
