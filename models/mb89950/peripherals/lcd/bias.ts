import { Module, type Drive, type Pin, type ResistorElement, type Scope } from 'pinwave';
import { LCD } from '../../assumptions';

/** Not 0 Ω, so that a supply which is clipped onto V3 later on is no short circuit. */
const STRAP_OHMS = 1e-6;

interface Wiring {
  readonly v1: Pin;
  readonly v2: Pin;
  readonly v3: Pin;
}

interface Switches {
  /** The internal divider lies between V3, V2 and V1. */
  readonly internal: boolean;
  /** Its foot is at VSS. */
  readonly conducting: boolean;
  /** V1 and V2 reach their pins. */
  readonly onPins: boolean;
}

/** The four levels that the drivers choose from. The divider is real resistors, so the board can add its own. */
export class Bias extends Module {
  readonly changed = this.event('changed');
  /** Where each tap is heading, should a capacitor hold it back. */
  private readonly settled = new Map<Pin, number>();
  /** V0 to V3. */
  private readonly taps: readonly Pin[];
  private readonly foot: ResistorElement;
  private readonly chain: readonly ResistorElement[];
  private vcc = 0;
  private links: readonly ResistorElement[] = [];

  constructor(
    parent: Scope,
    private readonly wiring: Wiring,
  ) {
    super(parent, 'bias');
    const { v3 } = wiring;
    const [v0, v1, v2] = ['V0', 'V1', 'V2'].map((name) =>
      this.pin(name, { optional: true, analogName: name }),
    );
    this.taps = [v0, v1, v2, v3];
    v0.write({ volts: 0, ohms: 0 });
    this.foot = this.resistor(v1, v0, Infinity);
    this.chain = [this.resistor(v3, v2, Infinity), this.resistor(v2, v1, Infinity)];

    this.on(v3.source$, () => this.setVcc(this.vcc));
    for (const tap of this.taps) {
      this.on(tap.source$, (source) => {
        this.settled.set(tap, source && 'volts' in source ? source.volts : tap.volts);
        this.changed.notify();
      });
    }
  }

  /** V3 follows VCC while it is left unconnected. */
  setVcc(volts: number): void {
    const { v3 } = this.wiring;
    this.vcc = volts;
    v3.write(v3.connected ? 'z' : { volts, ohms: STRAP_OHMS });
  }

  set({ internal, conducting, onPins }: Switches): void {
    for (const resistor of this.chain) resistor.ohms = internal ? LCD.dividerOhms : Infinity;
    this.foot.ohms = internal && conducting ? LCD.dividerOhms : Infinity;
    // Made on first use, so that P32 and P33 stay purely digital on a board without a display.
    if (onPins && this.links.length === 0) {
      this.links = [this.wiring.v1, this.wiring.v2].map((pin, n) => this.resistor(pin, this.taps[n + 1], 0));
    }
    for (const link of this.links) link.ohms = onPins ? 0 : Infinity;
  }

  /** V0 to V3 as they are now. A level that nothing holds drifts to V3, or with V3 itself to VSS. */
  levels(): Drive[] {
    const held = (tap: Pin) => tap.resistanceTo() < Infinity;
    const [v0, , , v3] = this.taps;
    const taps = this.taps.map((tap) => [tap, v3].find(held) ?? v0);
    const network = taps.map((from) => taps.map((to) => from.resistanceTo(to)));
    return taps.map((tap, index) => ({
      volts: this.settled.get(tap) || 0,
      ohms: network[index][index],
      tap: { network, index },
    }));
  }
}
