import { hasOnlyVolts, type Target } from '../../chip/target';
import { DEFAULT_SUPPLY } from '../../net/drive';
import type { Pin } from '../../net/pin';
import type { Simulation } from '../../net/simulation';
import { formatValue } from '../../part/format-value';
import type { PartControl, PartView, PinView } from '../../part/view';
import { ChipStimulus, SET_CHIP_SUPPLY, SET_RAIL } from './chip-stimulus';

const FEWEST_IN_A_PORT = 3;
const PINS_PER_ROW = 8;
const SUPPLY_SLIDER = { min: 0, max: 6 };
const CHIP_ICON =
  '<svg viewBox="0 0 46 40"><path fill="none" stroke="#8a8f98" stroke-width="2.6" stroke-linejoin="round" ' +
  'd="M11 8h24v24H11zM18 2v6M28 2v6M18 32v6M28 32v6M5 15h6M5 25h6M35 15h6M35 25h6"/></svg>';

/** Pins whose names differ only in the last digit, such as P40 to P46. Without any, all pins make one port. */
export function portsOf({ logicPins }: Target): Pin[][] {
  const pins = logicPins.filter((pin) => !hasOnlyVolts(pin));
  const stemOf = ({ name }: Pin) => name.replace(/\d$/, '');
  const groups = [...new Set(pins.map(stemOf))].map((stem) => pins.filter((pin) => stemOf(pin) === stem));
  const ports = groups.filter(({ length }) => length >= FEWEST_IN_A_PORT);
  return ports.length > 0 ? ports : [pins];
}

const inRows = (pins: readonly Pin[]) =>
  Array.from({ length: Math.ceil(pins.length / PINS_PER_ROW) }, (_, row) =>
    pins.slice(row * PINS_PER_ROW, (row + 1) * PINS_PER_ROW),
  );

/** The ports, and then the other logic pins, such as a reset input. */
export function pinRowsOf(target: Target): Pin[][] {
  const ports = portsOf(target);
  const inPorts = new Set(ports.flat());
  const others = target.logicPins.filter((pin) => !inPorts.has(pin) && !hasOnlyVolts(pin));
  return [...ports, others].flatMap(inRows);
}

export const shownLevelOf = (pin: Pin): PinView['level'] => (Number.isNaN(pin.volts) ? 'z' : pin.level);

const supplyControl = (label: string, value: number, set: string): PartControl => ({
  kind: 'number',
  label,
  value,
  unit: 'V',
  slider: SUPPLY_SLIDER,
  set,
});

/** A chip's pins and supplies, added to the view that its model has. */
export function chipView(target: Target, own: PartView | undefined): PartView | undefined {
  const rows = pinRowsOf(target);
  if (rows.length === 0) return own;
  const stimulus = ChipStimulus.of(target.chip);
  const { supplyPin } = stimulus;
  const { vcc } = target.chip.root as Simulation;
  const volts = rows[0][0].supply;
  const controls = [...(own?.controls ?? [])];
  if (supplyPin && !stimulus.isWired(supplyPin))
    controls.push(supplyControl(supplyPin.name, volts, SET_CHIP_SUPPLY));
  // A net has no voltage before time begins.
  if (vcc.connected)
    controls.push(supplyControl('sim.vcc', Number.isNaN(vcc.volts) ? DEFAULT_SUPPLY : vcc.volts, SET_RAIL));
  const viewOfPin = (pin: Pin): PinView => ({
    path: pin.path,
    name: pin.name,
    level: shownLevelOf(pin),
    setting: stimulus.settingOf(pin),
    wired: stimulus.isWired(pin),
  });
  return {
    ...(own ?? {
      compact: true,
      svg: CHIP_ICON,
      readings: [`${rows.flat().length} logic pins`, formatValue(volts, 'V')],
    }),
    controls,
    ports: rows.map((row) => row.map(viewOfPin)),
  };
}
