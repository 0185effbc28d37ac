import { ms, type Pin } from 'pinwave';
import type { PinName } from 'pinwave/mb89950';
import { idleChip } from './idle-chip';
import { table } from './markdown';

const INTRODUCTION = `# MB89950 pin-out

This page lists the chip's 64 pins. In code, address a pin by its name, as in \`mcu.pins.P41\`; \`pin.options.number\` gives
its package number. Any pin may be left unconnected, except X0 when the chip uses an external clock.

The MB89PV950 comes in the MQFP package, and the other parts in the LQFP. The set of pins is documented, but **most pin
numbers are assumed**, so do not lay out a board from this table. Only those of P41, VCC and SEG5 to SEG19 are documented.
It is also assumed that INT0 is on P46, and that the LCD pins are low during reset.`;

const NOTES = `## Pin types

- **Open drain.** Writing 0 to the port's data register pulls the pin low, and writing 1 releases it, which also makes it
  an input. A high level needs an external pull-up.
- **Push-pull.** A 1 in DDR4 makes the pin an output. The [\`pullUps\` option](chip.md#options) adds a 50 kΩ pull-up, which
  holds the pin high during reset. A peripheral's output overrides DDR4 while it is enabled. The INT0, INT1, PWC, SI and
  SCK inputs have hysteresis.
- **LCD drive.** These pins carry the [LCD controller's](lcd.md) analog waveforms. \`mcu.com\` and \`mcu.seg\` hold them as
  arrays, with all 42 segments. SEGR turns the pins of ports 0 to 2 into segment outputs. While the controller is in use,
  P32 and P33 carry its bias voltages V1 and V2, unless LCDR.PSEL is set.

A pin that goes more than 0.6 V below ground, or that far above VCC while the chip is on, raises \`pin-overvoltage\`.
The [chip's options](chip.md#options) set the output resistances. [Accuracy](accuracy.md#ports) gives the thresholds, and
says which of these details are assumed.

## Supply, reset and clock pins

- **VCC** sets the chip's logic levels and thresholds. While it is unconnected, the \`vcc\` option applies. Connect a \`Supply\`
  to simulate ramps and brown-outs. The pin draws no current.
- **RST** is active low, with a 50 kΩ pull-up and hysteresis. A reset lasts until the pin is high again, so a capacitor
  or another chip can stretch it.
- **X0** takes an external clock. A [square waveform](kernel.md#clocks), such as that of a \`ClockSource\` without jitter,
  simulates as fast as a crystal. Any other clock costs an event for each edge.
- **MODA** has a 50 kΩ pull-down, and must stay low.
- **X1** and **VSS** are not modelled. All voltages are relative to \`sim.ground\`, and \`mcu.clocks.main\` is the oscillator.`;

const ALTERNATE_FUNCTIONS: Partial<Record<PinName, string>> = {
  P32: 'V1 (LCD bias)',
  P33: 'V2 (LCD bias)',
  P41: 'PWM (timer output)',
  P42: 'PWC (timer input), INT1',
  P43: 'SI (serial data in)',
  P44: 'SO (serial data out)',
  P45: 'SCK (serial clock)',
  P46: 'INT0',
};

const SYSTEM_PINS: Partial<Record<PinName, string>> = {
  VCC: 'Supply',
  VSS: 'Ground',
  V3: 'LCD supply',
  RST: 'Reset input, open-drain output',
  MODA: 'Mode input',
  X0: 'Oscillator input',
  X1: 'Oscillator output',
};

function typeOf({ name, options }: Pin): string {
  if (!name.startsWith('P')) return 'LCD drive';
  return options.openDrain ? 'Open drain' : 'Push-pull';
}

function stateOf({ volts }: Pin): string {
  if (Number.isNaN(volts)) return 'High impedance';
  return volts === 0 ? 'Low' : `${volts} V`;
}

export async function pinoutPage(): Promise<string[]> {
  const [lqfp, mqfp] = [idleChip(), idleChip('MB89PV950')];
  // This ends within the power-on reset.
  await lqfp.sim.run(ms(1));
  const rows = (Object.keys(lqfp.pins) as PinName[]).map((name) => {
    const pin = lqfp.pins[name];
    const { number, analogName } = pin.options;
    const segment = analogName === name ? undefined : analogName;
    const system = SYSTEM_PINS[name];
    return [
      `${number}`,
      `${mqfp.pins[name].options.number}`,
      name,
      segment ?? ALTERNATE_FUNCTIONS[name] ?? '',
      system ?? typeOf(pin),
      system ? '' : stateOf(pin),
    ];
  });
  rows.sort(([a], [b]) => Number(a) - Number(b));
  const heading = ['LQFP', 'MQFP', 'Name', 'Alternate function', 'Type', 'State in reset'];
  return [INTRODUCTION, table([heading, ...rows]), NOTES];
}
