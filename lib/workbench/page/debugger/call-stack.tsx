import { computed, signal } from '@preact/signals';
import { hex } from '../../../firmware/hex';
import type { StackFrame } from '../../debug-protocol';
import { chip, chipInfo, running, send, state } from '../store';
import { Toggle } from '../widgets';

const callStack = computed(() => state.value?.chips[chip.value]?.callStack);
/** A choice holds for one chip at one time. */
const moment = computed(() => `${chip.value} ${state.value?.time}`);
const choice = signal({ moment: '', index: 0 });
const chosenIndex = computed(() => (choice.value.moment === moment.value ? choice.value.index : 0));

/** The outer frame whose line the listing shows, if the user has chosen one. */
export const chosenFrame = computed(() =>
  chosenIndex.value > 0 ? callStack.value?.frames[chosenIndex.value] : undefined,
);

const Frame = ({ kind, name, label, address, source, index }: StackFrame & { index: number }) => (
  <button
    class="frame"
    aria-pressed={chosenIndex.value === index}
    title="Show this line"
    onClick={() => (choice.value = { moment: moment.value, index })}
  >
    <span class="symbol">{name}</span>
    {label !== undefined && <span class="within">› {label}</span>}
    {kind === 'interrupt' && <span class="tag">handler</span>}
    <span class="source">{source}</span>
    <span class="address">{hex(address)}</span>
  </button>
);

export function CallStack() {
  const { path, offers } = chipInfo.value ?? {};
  if (running.value) return null;
  const stack = callStack.value;
  const unfollowed = offers?.steps
    ? 'Calls are not followed, since that slows the board.'
    : `A call stack needs cpu.step$, which the model of ${path} lacks.`;
  const { frames = [], remark } = stack ?? { remark: unfollowed };
  return (
    <div class="call-stack" role="group" aria-label="Call stack">
      <header>
        <h2>Call stack</h2>
        {offers?.steps && (
          <Toggle
            pressed={stack !== undefined}
            onClick={() => send({ type: 'calls', follow: !stack })}
            title="Turning it on replays the run"
          >
            Follow calls
          </Toggle>
        )}
      </header>
      <div class="frames">
        {frames.map((frame, index) => (
          <Frame {...frame} index={index} />
        ))}
        {remark !== undefined && <p>{remark}</p>}
      </div>
    </div>
  );
}
