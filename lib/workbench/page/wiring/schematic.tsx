import { computed, type ReadonlySignal } from '@preact/signals';
import { useMemo } from 'preact/hooks';
import type { Drawing, DrawnNet, DrawnPart } from '../../../wiring/drawing';
import { isShown, type Shape } from '../../../wiring/shapes';
import { classes } from '../classes';
import { state } from '../store';
import { readingOf, trace } from './state';
import { press, view, wheel } from './viewport';

// What changes is bound to the elements as signals, so an update of the board renders no component.

function Figure({ shapes, live }: { shapes: readonly Shape[]; live: ReadonlySignal<string | undefined> }) {
  return shapes.map((shape) => {
    const { tag: Tag, role, attributes, text, position } = shape;
    const display = position && computed(() => (isShown(shape, live.value) ? 'inline' : 'none'));
    return (
      <Tag class={`as-${role}`} display={display} {...attributes}>
        {text}
        {(role === 'reading' || role === 'value') && live}
      </Tag>
    );
  });
}

function Net({ drawn }: { drawn: DrawnNet }) {
  const { net, isSpare, pins, shapes } = drawn;
  const kind = classes('net', { bus: net.members, spare: isSpare, rail: net.railVolts !== undefined });
  const reading = computed(() => readingOf(drawn));
  return (
    <g
      class={computed(() => `${kind} is-${reading.value.level ?? 'bundled'}`)}
      role="button"
      tabIndex={0}
      aria-label={`Net ${net.label}`}
      onClick={() => trace(drawn)}
      onKeyDown={({ key }) => key === 'Enter' && trace(drawn)}
    >
      <title>{pins.map(({ path }) => path).join('\n')}</title>
      {shapes.map(({ tag, attributes }) => tag === 'line' && <line class="target" {...attributes} />)}
      <Figure shapes={shapes} live={computed(() => reading.value.text)} />
    </g>
  );
}

const Part = ({ drawn, index }: { drawn: DrawnPart; index: number }) => (
  <g role="img" aria-label={`Part ${drawn.part.path}`}>
    <Figure shapes={drawn.shapes} live={computed(() => state.value?.wiring.values[index])} />
  </g>
);

export function Schematic({ drawing }: { drawing: Drawing }) {
  const content = useMemo(
    () => (
      <>
        {drawing.nets.map((drawn) => (
          <Net drawn={drawn} />
        ))}
        {drawing.parts.map((drawn, index) => (
          <Part drawn={drawn} index={index} />
        ))}
      </>
    ),
    [drawing],
  );
  const { x, y, width, height } = view.value;
  return (
    <svg
      class="schematic"
      viewBox={`${x} ${y} ${width} ${height}`}
      onPointerDown={(event) => press(event.currentTarget, event)}
      onWheel={(event) => wheel(event.currentTarget, event)}
    >
      {content}
    </svg>
  );
}
