import { checkValue, option, type PartView, type Scope } from 'pinwave';

const LABELS = {
  none: 'None',
  'no-acknowledge': 'No ACK',
  'no-presence': 'No presence',
  'bad-crc': 'Bad CRC',
};

/** The state behind a part's method `injectFault`. */
export class InjectedFault<Kind extends keyof typeof LABELS> {
  readonly #part: Scope;
  readonly #kinds: readonly (Kind | 'none')[];
  #kind: Kind | 'none' = 'none';

  constructor(part: Scope, ...kinds: Kind[]) {
    this.#part = part;
    this.#kinds = ['none', ...kinds];
  }

  get kind(): Kind | 'none' {
    return this.#kind;
  }

  set kind(kind: Kind | 'none') {
    this.#kind = checkValue(this.#part, 'the fault', kind, option.oneOf(...this.#kinds));
  }

  /** The view with a choice of the faults after its other controls. */
  addedTo(view: PartView): PartView {
    const choices = this.#kinds.map((kind) => ({
      label: LABELS[kind],
      call: ['injectFault', kind] as const,
    }));
    const control = { kind: 'choice', label: 'Fault', value: LABELS[this.#kind], choices } as const;
    return { ...view, controls: [...(view.controls ?? []), control] };
  }
}
