import type { PinSetting, PinView } from '../../../part/view';
import { classes } from '../classes';
import { live } from '../store';

const SETTINGS: Readonly<Record<PinSetting, { readonly label: string; readonly mark: string }>> = {
  released: { label: 'Not driven', mark: '' },
  high: { label: 'Drive high', mark: '▲' },
  low: { label: 'Drive low', mark: '▼' },
  'pull-up': { label: 'Pull up', mark: '△' },
  'pull-down': { label: 'Pull down', mark: '▽' },
};

/** The list lies unseen on top of the pin, so that a click opens it. */
const PinCell = ({ pin, onSet }: { pin: PinView; onSet: (setting: string) => void }) => (
  <div class={classes('pin-cell', { wired: pin.wired, driven: pin.setting !== 'released' })}>
    <span>{pin.name}</span>
    <b class={`level-${pin.level}`}>{pin.level}</b>
    <i>{SETTINGS[pin.setting].mark}</i>
    <select
      aria-label={pin.name}
      title={pin.wired ? `${pin.name} is wired on the board` : `${pin.name} is not wired`}
      value={pin.setting}
      disabled={!live}
      onChange={({ currentTarget }) => onSet(currentTarget.value)}
    >
      {Object.entries(SETTINGS).map(([setting, { label }]) => (
        <option value={setting}>{label}</option>
      ))}
    </select>
  </div>
);

interface PortsProps {
  rows: readonly (readonly PinView[])[];
  /** The index counts through all the rows. */
  onSet: (index: number, setting: string) => void;
}

/** Each row has its first pin on the right, as bit 0 is. */
export function Ports({ rows, onSet }: PortsProps) {
  const pins = rows.flat();
  return (
    <div class="ports">
      {rows.map((row) => (
        <div>
          {row.map((pin) => (
            <PinCell pin={pin} onSet={(setting) => onSet(pins.indexOf(pin), setting)} />
          ))}
        </div>
      ))}
      {live && <p>Click a pin to drive it or pull it.</p>}
    </div>
  );
}
