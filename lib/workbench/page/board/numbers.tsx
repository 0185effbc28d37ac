import { useSignal } from '@preact/signals';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { numberText } from '../../field-text';
import { live } from '../store';
import type { ControlProps } from './operate';

interface RangeProps {
  label: string;
  value: number;
  min: number;
  max: number;
  step: number;
  onMove: (value: number) => Promise<unknown>;
}

const STEPS = 100;
const LOGARITHMIC_DIGITS = 3;

/** A drag sends its latest value whenever the one before has been taken. */
function Range({ label, value, onMove, ...scale }: RangeProps) {
  const wanted = useRef<number | undefined>(undefined);
  const field = useRef<HTMLInputElement>(null);
  const move = async (to: number) => {
    const busy = wanted.current !== undefined;
    wanted.current = to;
    if (busy) return;
    for (let sent; sent !== wanted.current;) await onMove((sent = wanted.current));
    wanted.current = undefined;
  };
  useLayoutEffect(() => {
    if (field.current && wanted.current === undefined) field.current.value = String(value);
  }, [value]);
  return (
    <input
      ref={field}
      type="range"
      aria-label={label}
      {...scale}
      disabled={!live}
      onInput={({ currentTarget }) => move(currentTarget.valueAsNumber)}
    />
  );
}

export const Slider = ({ control: { label, min, max, value }, operate }: ControlProps<'slider'>) => (
  <div class="setting">
    <span>{label}</span>
    <Range {...{ label, min, max, value }} step={(max - min) / STEPS} onMove={operate} />
    <span class="mono">{Number(value).toFixed(2)}</span>
  </div>
);

/** It moves in steps of a power of ten, or to three digits, so that it gives round values. */
function NumberSlider({ control: { label, value, slider }, operate }: ControlProps<'number'>) {
  if (!slider) return null;
  const { min, max, logarithmic } = slider;
  if (logarithmic) {
    const onMove = (exponent: number) => operate(Number((10 ** exponent).toPrecision(LOGARITHMIC_DIGITS)));
    const [from, to, exponent] = [min, max, value ?? max].map((each) => Math.log10(Math.max(min, each)));
    return <Range {...{ label, onMove }} min={from} max={to} value={exponent} step={0.01} />;
  }
  const decimals = Math.ceil(-Math.log10((max - min) / STEPS));
  const step = Number(`1e${-decimals}`);
  const start = Number(`${Math.ceil(min / step - 1e-9)}e${-decimals}`);
  return <Range {...{ label, max, value, step }} min={start} onMove={operate} />;
}

/** Enter or leaving the field sends what was typed, and Escape drops it. A refused text stays, to be corrected. */
export function NumberField({ control, operate }: ControlProps<'number'>) {
  const draft = useSignal<{ text: string; state: 'typed' | 'sent' | 'refused' } | undefined>(undefined);
  const commit = async () => {
    if (draft.value?.state !== 'typed') return;
    const sent = (draft.value = { text: draft.value.text, state: 'sent' } as const);
    const taken = await operate(sent.text);
    if (draft.value === sent) draft.value = taken ? undefined : { ...sent, state: 'refused' };
  };
  return (
    <div class="setting">
      <span>{control.label}</span>
      <NumberSlider control={control} operate={operate} />
      <input
        class="mono"
        aria-label={control.label}
        aria-invalid={draft.value?.state === 'refused'}
        value={draft.value?.text ?? numberText(control.value, control)}
        spellcheck={false}
        disabled={!live}
        onFocus={({ currentTarget }) => currentTarget.select()}
        onInput={({ currentTarget }) => (draft.value = { text: currentTarget.value, state: 'typed' })}
        onBlur={() => {
          void commit();
          draft.value = undefined;
        }}
        onKeyDown={({ key, currentTarget: field }) => {
          if (key === 'Enter') void commit();
          if (key !== 'Escape') return;
          draft.value = undefined;
          field.blur();
        }}
      />
    </div>
  );
}
