import { useSignal } from '@preact/signals';
import { hex } from '../../../firmware/hex';
import { variableId, type VariableState } from '../../debug-protocol';
import { chip, chipInfo, live, send, tracks } from '../store';
import { showTrack } from '../waves/viewport';
import { Entry, Icon } from '../widgets';
import { marked, type TabProps } from './tab';

const setListed = (where: string, set: boolean) => send({ type: 'variable', chip: chip.value, where, set });

function TraceButton({ name }: { name: string }) {
  const { path = '', offers } = chipInfo.value ?? {};
  if (!live || !offers?.steps) return null;
  const id = variableId(path, name);
  const isTraced = tracks.value.some((track) => track.id === id);
  return (
    <button
      class="trace"
      aria-label={`Trace ${name}`}
      aria-pressed={isTraced}
      title="Show it in the waveforms"
      onClick={() => (isTraced ? send({ type: 'trace', id, shown: false }) : showTrack(id))}
    >
      <Icon name="trace" />
    </button>
  );
}

function Type({ type, untyped }: VariableState) {
  if (untyped === undefined || !live)
    return (
      <span class="type" title={type}>
        {type}
      </span>
    );
  const other = type === 'byte' ? `${untyped}:word` : untyped;
  return (
    <button class="type" title="Read it as a byte or as a word" onClick={() => setListed(other, true)}>
      {type}
    </button>
  );
}

interface VariableProps {
  now: VariableState;
  before?: VariableState;
  /** The struct or array that it is a part of. */
  whole?: VariableState;
  depth?: number;
}

function Variable({ now, before, whole, depth = 0 }: VariableProps) {
  const { name, untyped, address, text, parts, unlisted = 0, fault } = now;
  const isOpen = useSignal(false);
  const shortName = whole ? name.slice(whole.name.length) : (untyped ?? name);
  const title = address === undefined ? name : `${name} at ${hex(address)}H`;
  return (
    <>
      <div class="variable" role="group" aria-label={name} style={{ '--depth': depth }}>
        {parts ? (
          <button
            class="name"
            title={title}
            aria-expanded={isOpen.value}
            onClick={() => (isOpen.value = !isOpen.value)}
          >
            {shortName}
          </button>
        ) : (
          <span class="name" title={title}>
            {shortName}
          </span>
        )}
        {fault === undefined ? (
          <>
            <Type {...now} />
            <span class={marked(parts ? 'reading list' : 'reading', text, before?.text)}>
              {now.hex !== undefined && <span class="hex">{now.hex}H</span>}
              <span class="value" title={text}>
                {text}
              </span>
            </span>
            {!parts && <TraceButton name={name} />}
          </>
        ) : (
          <span class="fault" title={fault}>
            {fault}
          </span>
        )}
        {live && !whole && (
          <button class="remove" aria-label={`Remove ${name}`} onClick={() => setListed(name, false)}>
            ×
          </button>
        )}
      </div>
      {isOpen.value &&
        parts?.map((part, n) => (
          <Variable key={part.name} now={part} before={before?.parts?.[n]} whole={now} depth={depth + 1} />
        ))}
      {isOpen.value && unlisted > 0 && (
        <p class="unlisted">And {unlisted} more, which can be added by their index.</p>
      )}
    </>
  );
}

export function Variables({ now, before }: TabProps) {
  if (now.variables.length === 0) return <p class="empty">Add a variable by its name or its address.</p>;
  return (
    <div class="variables">
      {now.variables.map((variable) => (
        <Variable
          key={variable.name}
          now={variable}
          before={before?.variables.find(({ name }) => name === variable.name)}
        />
      ))}
    </div>
  );
}

export const VariableEntry = () => (
  <>
    <Entry name="Add a variable" onEnter={(name) => setListed(name, true)} list="variables" />
    <datalist id="variables">
      {chipInfo.value?.variableNames?.map((name) => (
        <option value={name} />
      ))}
    </datalist>
  </>
);
