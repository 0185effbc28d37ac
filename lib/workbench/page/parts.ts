import { h } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import type { PartControl, PartView } from '../../part/view';
import { rest } from '../rest';
import { live, running, send, state } from './store';
import { classes } from './classes';
import { button, div, img, input, label, p, pre, span } from './tags';
import { entry, panel } from './widgets';

/** In real milliseconds. A tap on a touchpad has no length, and debouncing firmware would miss it. */
const SHORTEST_PRESS = 80;

type Operate = (value?: boolean | number | string) => Promise<unknown>;
type ControlProps<Kind> = { control: PartControl & { kind: Kind }; operate: Operate };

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
  return button(
    {
      class: 'key',
      'aria-pressed': control.down,
      disabled: !live,
      onPointerDown: ({ currentTarget, pointerId, button }) => {
        if (button !== 0) return;
        currentTarget.setPointerCapture(pointerId);
        press();
      },
      onLostPointerCapture: release,
      onKeyDown: (event) => isStroke(event) && press(),
      onKeyUp: release,
      onBlur: release,
    },
    control.label,
  );
}

/** A drag sends its latest value whenever the one before has been taken. */
function Slider({ control: { label: name, min, max, value }, operate }: ControlProps<'slider'>) {
  const wanted = useRef<number | undefined>(undefined);
  const field = useRef<HTMLInputElement>(null);
  const move = async (to: number) => {
    const busy = wanted.current !== undefined;
    wanted.current = to;
    if (busy) return;
    for (let sent; sent !== wanted.current;) await operate((sent = wanted.current));
    wanted.current = undefined;
  };
  useLayoutEffect(() => {
    if (field.current && wanted.current === undefined) field.current.valueAsNumber = value;
  }, [value]);
  return label(
    'slider',
    span('', name),
    input({
      ref: field,
      type: 'range',
      min,
      max,
      step: (max - min) / 100,
      disabled: !live,
      onInput: ({ currentTarget }) => move(currentTarget.valueAsNumber),
    }),
    span('mono', Number(value).toFixed(2)),
  );
}

function controlOf(control: PartControl, operate: Operate) {
  switch (control.kind) {
    case 'key':
      return h(Key, { control, operate });
    case 'slider':
      return h(Slider, { control, operate });
    case 'button':
      return button({ disabled: !live, onClick: () => operate() }, control.label);
    case 'line':
      return live && entry(control.label, (text) => operate(`${text}\r\n`));
  }
}

/** As an image, an SVG runs no script and loads nothing. */
function imageOf(svg: string): string {
  const whole = /<svg[^>]*\sxmlns=/.test(svg)
    ? svg
    : svg.replace('<svg', '<svg xmlns="http://www.w3.org/2000/svg"');
  return `data:image/svg+xml,${encodeURIComponent(whole.replace(/\p{Cs}/gu, '\ufffd'))}`;
}

function Part({ path, view: { svg, text, controls = [], columns } }: { path: string; view: PartView }) {
  const screen = useRef<HTMLPreElement>(null);
  useLayoutEffect(() => screen.current?.scrollTo(0, screen.current.scrollHeight), [text]);
  const isTerminal = controls.some(({ kind }) => kind === 'line');
  return div(
    { class: isTerminal ? 'part terminal' : 'part', role: 'group', 'aria-label': path },
    span('name', path),
    svg !== undefined && img({ src: imageOf(svg), alt: path, draggable: false }),
    text !== undefined && pre({ ref: screen }, text),
    controls.length > 0 &&
      div(
        { class: 'controls', style: { gridTemplateColumns: `repeat(${columns ?? 1}, 1fr)` } },
        controls.map((each, control) =>
          controlOf(each, (value) => send({ type: 'control', part: path, control, value })),
        ),
      ),
  );
}

export function Parts() {
  const parts = state.value?.parts ?? [];
  return panel(
    'Board',
    null,
    div(
      classes('content parts', { few: parts.length <= 3 }),
      parts.map(({ path, view }) => h(Part, { key: path, path, view })),
      parts.length === 0 && p('empty', 'No part of this board has a view.'),
    ),
  );
}
