import { svgOf } from '../../../wiring/svg';
import { download } from '../actions';
import { board, state } from '../store';
import { Panel, Toggle } from '../widgets';
import { Schematic } from './schematic';
import { bundled, drawing, resize, size } from './state';
import { fit, zoom } from './viewport';

/** Stands for whichever is folded away: the wiring, or the code and the state. */
export function WiringSwitch() {
  const isClosed = size.value === 'closed';
  return (
    <button class="fold" onClick={() => resize(isClosed ? 'open' : 'closed')}>
      {isClosed ? 'Wiring' : 'Code and state'}
    </button>
  );
}

function Tools() {
  const shown = drawing.value;
  if (typeof shown === 'string') return null;
  const isEnlarged = size.value === 'enlarged';
  const save = () =>
    download('.svg', svgOf(shown, state.value?.wiring.values ?? [], board.value?.name ?? ''));
  return (
    <>
      <Toggle
        pressed={bundled.value}
        onClick={() => (bundled.value = !bundled.value)}
        title="Bundle the buses"
      >
        Buses
      </Toggle>
      <div class="segments">
        <button onClick={() => zoom(1.5)} aria-label="Zoom the wiring out">
          −
        </button>
        <button onClick={() => zoom(1 / 1.5)} aria-label="Zoom the wiring in">
          +
        </button>
        <button onClick={fit} aria-label="Fit the wiring">
          Fit
        </button>
        <Toggle pressed={isEnlarged} onClick={() => resize(isEnlarged ? 'open' : 'enlarged')}>
          Enlarge
        </Toggle>
      </div>
      <button onClick={save} title="Download this drawing">
        SVG
      </button>
    </>
  );
}

export function Wiring() {
  const shown = drawing.value;
  return (
    <Panel name="Wiring" tools={<Tools />}>
      {typeof shown === 'string' ? <p class="empty">{shown}</p> : <Schematic drawing={shown} />}
    </Panel>
  );
}
