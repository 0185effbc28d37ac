import { useRef } from 'preact/hooks';
import { rest } from '../../rest';
import { live, running } from '../store';
import { Entry } from '../widgets';
import { Memory } from './memory';
import { NumberField, Slider } from './numbers';
import type { ControlProps } from './operate';

/** In real milliseconds. A tap on a touchpad has no length, and debouncing firmware would miss it. */
const SHORTEST_PRESS = 80;
/** A longer choice becomes a list that drops down. */
const MOST_LETTERS_IN_A_ROW = 24;

/** While time runs it is down as long as it is held. While time stands, it stays as it is put. */
function Key({ control, operate }: ControlProps<'key'>) {
  const held = useRef<Promise<unknown> | undefined>(undefined);
  const press = () => {
    if (!running.value) return void operate(!control.down);
    held.current ??= operate(true).then(() => rest(SHORTEST_PRESS));
  };
  const release = () => {
    void held.current?.then(() => operate(false));
    held.current = undefined;
  };
  const isStroke = ({ key, repeat }: KeyboardEvent) => !repeat && (key === ' ' || key === 'Enter');
  return (
    <button
      class="key"
      aria-pressed={control.down}
      disabled={!live}
      onPointerDown={({ currentTarget, pointerId, button }) => {
        if (button !== 0) return;
        currentTarget.setPointerCapture(pointerId);
        press();
      }}
      onLostPointerCapture={release}
      onKeyDown={(event) => isStroke(event) && press()}
      onKeyUp={release}
      onBlur={release}
    >
      {control.label}
    </button>
  );
}

function Choice({ control: { label, value, choices }, operate }: ControlProps<'choice'>) {
  const labels = choices.map((choice) => choice.label);
  return (
    <div class="setting">
      <span>{label}</span>
      {labels.join('').length <= MOST_LETTERS_IN_A_ROW ? (
        <div class="segments" role="group" aria-label={label}>
          {labels.map((each) => (
            <button aria-pressed={each === value} disabled={!live} onClick={() => operate(each)}>
              {each}
            </button>
          ))}
        </div>
      ) : (
        <select
          aria-label={label}
          value={value}
          disabled={!live}
          onChange={({ currentTarget }) => operate(currentTarget.value)}
        >
          {labels.map((each) => (
            <option value={each}>{each}</option>
          ))}
        </select>
      )}
    </div>
  );
}

export function Control({ control, operate }: ControlProps) {
  switch (control.kind) {
    case 'key':
      return <Key control={control} operate={operate} />;
    case 'slider':
      return <Slider control={control} operate={operate} />;
    case 'number':
      return <NumberField control={control} operate={operate} />;
    case 'choice':
      return <Choice control={control} operate={operate} />;
    case 'memory':
      return <Memory control={control} operate={operate} />;
    case 'button':
      return (
        <button disabled={!live} onClick={() => operate()}>
          {control.label}
        </button>
      );
    case 'line':
      return live ? <Entry name={control.label} onEnter={(text) => operate(`${text}\r\n`)} /> : null;
  }
}
