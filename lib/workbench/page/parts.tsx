import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { PartView } from '../../part/view';
import { Control } from './board/controls';
import { Ports } from './board/ports';
import { classes } from './classes';
import { withVisibleControls } from './format';
import { send, state } from './store';
import { Panel } from './widgets';

interface PartProps {
  path: string;
  view: PartView;
}

const FEW_CARDS = 3;

/** As an image, an SVG runs no script and loads nothing. */
function imageOf(svg: string): string {
  const whole = /<svg[^>]*\sxmlns=/.test(svg)
    ? svg
    : svg.replace('<svg', '<svg xmlns="http://www.w3.org/2000/svg"');
  return `data:image/svg+xml,${encodeURIComponent(whole.replace(/\p{Cs}/gu, '\ufffd'))}`;
}

const isTerminal = ({ text, controls }: PartView) =>
  text !== undefined && controls?.some(({ kind }) => kind === 'line');
const hasDetails = ({ text, controls, ports }: PartView) => Boolean(text || controls?.length || ports);

/** Displays and indicators come first, then what is pressed, and then the settings. */
function rankOf({ svg, controls = [] }: PartView): number {
  if (svg !== undefined) return 0;
  return controls.some(({ kind }) => kind === 'key' || kind === 'line') ? 1 : 2;
}

/** It keeps the room of its longest text, so that a changing value does not move the cards. */
function Readings({ view: { readings = [] } }: { view: PartView }) {
  const letters = useRef(0);
  letters.current = Math.max(letters.current, readings.join('  ').length);
  return (
    <span class="readings" style={{ minWidth: `${letters.current}ch` }}>
      {readings.map((reading) => (
        <span>{reading}</span>
      ))}
    </span>
  );
}

/** A part's text, controls and pins. */
function Details({ path, view: { text, controls = [], columns = 1, ports } }: PartProps) {
  const screen = useRef<HTMLPreElement>(null);
  useLayoutEffect(() => screen.current?.scrollTo(0, screen.current.scrollHeight), [text]);
  const operate = (control: number, value?: boolean | number | string) =>
    send({ type: 'control', part: path, control, value });
  return (
    <>
      {text !== undefined && <pre ref={screen}>{withVisibleControls(text)}</pre>}
      {ports && <Ports rows={ports} onSet={(index, setting) => operate(controls.length + index, setting)} />}
      {controls.length > 0 && (
        <div class="controls" style={{ gridTemplateColumns: `repeat(${columns}, 1fr)` }}>
          {controls.map((control, index) => (
            <Control control={control} operate={(value) => operate(index, value)} />
          ))}
        </div>
      )}
    </>
  );
}

const Card = ({ path, view }: PartProps) => (
  <div class={classes('part', { terminal: isTerminal(view) })} role="group" aria-label={path}>
    <div class="caption">
      <span class="name">{path}</span>
      <Readings view={view} />
    </div>
    {view.svg !== undefined && <img src={imageOf(view.svg)} alt={path} draggable={false} />}
    <Details path={path} view={view} />
  </div>
);

function Row({ path, view, openAtFirst }: PartProps & { openAtFirst: boolean }) {
  const [open, setOpen] = useState(openAtFirst);
  const cells = (
    <>
      <span class="thumbnail">{view.svg !== undefined && <img src={imageOf(view.svg)} alt="" />}</span>
      <span class="name" title={path}>
        {path}
      </span>
      <Readings view={view} />
    </>
  );
  return (
    <div class="part-row" role="group" aria-label={path}>
      {hasDetails(view) ? (
        <button class="caption" aria-expanded={open} onClick={() => setOpen(!open)}>
          {cells}
        </button>
      ) : (
        <div class="caption">{cells}</div>
      )}
      {open && hasDetails(view) && (
        <div class="details">
          <Details path={path} view={view} />
        </div>
      )}
    </div>
  );
}

/** The Board panel: a card for each part that one reads or operates, and below those a row for each of the others. */
export function Parts() {
  const parts = state.value?.parts ?? [];
  const cards = parts.filter(({ view }) => !view.compact).sort((a, b) => rankOf(a.view) - rankOf(b.view));
  const rows = parts.filter(({ view }) => view.compact);
  const firstChip = rows.find(({ view }) => view.ports);
  const hasRoom = cards.length === 0 || parts.length <= FEW_CARDS;
  return (
    <Panel name="Board">
      <div class={classes('content parts', { few: cards.length <= FEW_CARDS })}>
        {cards.length > 0 && (
          <div class="cards">
            {cards.map((part) => (
              <Card key={part.path} {...part} />
            ))}
          </div>
        )}
        <div class="part-rows">
          {rows.map((part) => (
            <Row key={part.path} {...part} openAtFirst={part === firstChip && hasRoom} />
          ))}
        </div>
        {parts.length === 0 && <p class="empty">No part of this board has a view.</p>}
      </div>
    </Panel>
  );
}
