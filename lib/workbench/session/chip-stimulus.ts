import { hasOnlyVolts } from '../../chip/target';
import { option } from '../../kernel/option-rules';
import { checkValue } from '../../kernel/options';
import type { Scope } from '../../kernel/scope';
import { DEFAULT_SUPPLY, pullDown, pullUp, type Drive } from '../../net/drive';
import { pinsOf } from '../../net/netlist';
import type { Pin } from '../../net/pin';
import type { Simulation } from '../../net/simulation';
import type { Call, PinSetting } from '../../part/view';

/** These calls go to the workbench and not to a method of the chip. No public member has such a name. */
const DRIVE_PIN = '#pin';
export const SET_CHIP_SUPPLY = '#supply';
export const SET_RAIL = '#rail';

const PULL_OHMS = 10_000;
const SUPPLY_VOLTS = option.number('volts', { min: 0, max: 50 });

type Output = 0 | 1 | 'z' | Drive;

/** What each setting puts on a pin of a chip with that supply. A plain 1 from `sim.drive` is 5 V behind 1 Ω. */
const OUTPUTS: Readonly<Record<PinSetting, (volts: number) => Output>> = {
  released: () => 'z',
  high: (volts) => (volts === DEFAULT_SUPPLY ? 1 : { volts, ohms: 1 }),
  low: () => 0,
  'pull-up': (volts) => pullUp(PULL_OHMS, volts),
  'pull-down': () => pullDown(PULL_OHMS),
};

export const isChipCall = ([name]: Call): boolean => [DRIVE_PIN, SET_CHIP_SUPPLY, SET_RAIL].includes(name);

/** Undefined if there is no such setting. */
export const pinCall = (path: string, setting: unknown): Call | undefined =>
  typeof setting === 'string' && Object.hasOwn(OUTPUTS, setting) ? [DRIVE_PIN, path, setting] : undefined;

export interface PinDrive {
  readonly pin: Pin;
  readonly output: Output;
}

/** What the user applies to a chip from outside. It joins nothing to a net until that net is first driven. */
export class ChipStimulus {
  private static readonly byChip = new WeakMap<Scope, ChipStimulus>();

  private readonly sim: Simulation;
  private readonly settings = new Map<Pin, PinSetting>();
  /** The pins whose nets have nothing on them but this stimulus. */
  private readonly unwired = new Set<Pin>();
  private readonly history = new Map<Call, PinDrive[]>();

  private constructor(private readonly chip: Scope) {
    this.sim = chip.root as Simulation;
  }

  static of(chip: Scope): ChipStimulus {
    const stimulus = this.byChip.get(chip) ?? new ChipStimulus(chip);
    this.byChip.set(chip, stimulus);
    return stimulus;
  }

  get supplyPin(): Pin | undefined {
    return pinsOf(this.chip).find((pin) => hasOnlyVolts(pin) && ['VCC', 'VDD'].includes(pin.name));
  }

  get hasDrivenPins(): boolean {
    return this.settings.size > 0;
  }

  settingOf(pin: Pin): PinSetting {
    return this.settings.get(pin) ?? 'released';
  }

  isWired(pin: Pin): boolean {
    return pin.connected && !this.unwired.has(pin);
  }

  /** What a call came to when it was performed, for a scenario to repeat. */
  drivesOf(call: Call): readonly PinDrive[] {
    return this.history.get(call) ?? [];
  }

  /** The pin that a call has driven, pulled or released. */
  pinSetBy(call: Call): Pin | undefined {
    return call[0] === DRIVE_PIN ? this.drivesOf(call)[0]?.pin : undefined;
  }

  perform(call: Call): void {
    const drives = call[0] === DRIVE_PIN ? this.setPin(call) : this.setSupply(call);
    for (const { pin, output } of drives) {
      if (!pin.connected) this.unwired.add(pin);
      if (pin === this.sim.vcc) pin.write(output);
      else this.sim.drive(pin, output);
    }
    this.history.set(call, drives);
  }

  private setPin([, path, given]: Call): PinDrive[] {
    const setting = given as PinSetting;
    const pins = this.sim.descendants().flatMap(pinsOf);
    return pins
      .filter((pin) => pin.path === path)
      .map((pin) => {
        this.settings.set(pin, setting);
        return { pin, output: OUTPUTS[setting](pin.supply) };
      });
  }

  /** The pins that are held high follow the chip's supply, or they would be an overvoltage. */
  private setSupply([name, value]: Call): PinDrive[] {
    const volts = checkValue(this.chip, 'the supply', value as number, SUPPLY_VOLTS);
    const supply = (name === SET_CHIP_SUPPLY && this.supplyPin) || this.sim.vcc;
    const followers = this.sim
      .descendants()
      .flatMap((chip) => ChipStimulus.byChip.get(chip) ?? [])
      .filter(({ supplyPin }) => supplyPin?.net === supply.net)
      .flatMap(({ settings }) => [...settings])
      .filter(([, setting]) => setting === 'high' || setting === 'pull-up');
    return [
      { pin: supply, output: { volts, ohms: 0 } },
      ...followers.map(([pin, setting]) => ({ pin, output: OUTPUTS[setting](volts) })),
    ];
  }
}
