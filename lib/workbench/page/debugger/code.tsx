import { computed, useSignal } from '@preact/signals';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { hex } from '../../../firmware/hex';
import { isC, type ListingRow } from '../../debug-protocol';
import { board, chip, chipInfo, live, running, send, state, tell } from '../store';
import { classes } from '../classes';
import { Entry, Panel } from '../widgets';
import { CallStack, chosenFrame } from './call-stack';

const ROW = 19;
/** Only the rows near the window exist, since a listing can have tens of thousands. */
const ROWS_DRAWN = 80;
/** In real milliseconds. */
const REST = 300;

const listing = computed(() => chipInfo.value?.listing ?? []);
const canBreak = computed(() => live && chipInfo.value?.offers.breakpoints);
/** In hexadecimal digits, so that the addresses of a listing line up. */
const addressLength = computed(
  () => hex(listing.value.reduce((most, { address = 0 }) => Math.max(most, address), 0)).length,
);
const rowsByAddress = computed(
  () =>
    new Map(
      listing.value.flatMap(({ address, further = [] }, index) =>
        [address, ...further].map((each) => [each, index] as const),
      ),
    ),
);
/** For each row, whether the file under whose heading it stands is C. */
const rowsInC = computed(() => {
  let isInC = false;
  return listing.value.map(({ heading, text }) => (isInC = heading ? isC(text) : isInC));
});

async function setBreakpoint(where: string, set: boolean) {
  const reply = await send({ type: 'breakpoint', chip: chip.value, where, set });
  if (reply?.text) tell(reply.text);
  return reply;
}

function CText({ text }: { text: string }) {
  const [, code, comment] = /^((?:"[^"]*"|[^/]|\/(?![/*]))*)(.*)$/s.exec(text) ?? [];
  return (
    <span class="text">
      {code}
      <span class="comment">{comment}</span>
    </span>
  );
}

function AssemblyText({ text }: { text: string }) {
  const [, name, space, operation, rest, comment] =
    /^([^\s;]*)(\s*)([^\s;]*)((?:"[^"]*"|'[^']*'|[^;])*)(.*)$/s.exec(text) ?? [];
  return (
    <span class="text">
      <span class="symbol">{name}</span>
      {space}
      <span class="operation">{operation}</span>
      {rest}
      <span class="comment">{comment}</span>
    </span>
  );
}

const Gutter = ({ address, isSet }: { address: number; isSet: boolean }) => (
  <button
    class="gutter"
    disabled={!canBreak.value}
    tabIndex={-1}
    aria-pressed={isSet}
    aria-label={`Breakpoint at ${hex(address)}`}
    onClick={() => setBreakpoint(`0x${hex(address)}`, !isSet)}
  >
    {hex(address, addressLength.value)}
  </button>
);

interface RowProps extends ListingRow {
  isInC: boolean;
  isCurrent: boolean;
  /** It is where the chosen outer frame of the call stack stands. */
  isCaller: boolean;
  breakpoints: readonly number[];
}

function Row({ text, line, address, heading, isInC, isCurrent, isCaller, breakpoints }: RowProps) {
  if (heading) return <div class="row heading">{text}</div>;
  return (
    <div class={classes('row', { current: isCurrent, caller: isCaller })} aria-current={isCurrent}>
      {address === undefined ? (
        <span class="gutter" />
      ) : (
        <Gutter address={address} isSet={breakpoints.includes(address)} />
      )}
      <span class="line">{line}</span>
      {isInC ? <CText text={text} /> : <AssemblyText text={text} />}
    </div>
  );
}

function ChipChooser() {
  const chips = board.value?.chips ?? [];
  if (chips.length < 2) return null;
  return (
    <select
      aria-label="Chip"
      value={chip.value}
      onChange={(event) => (chip.value = event.currentTarget.selectedIndex)}
    >
      {chips.map(({ path }, value) => (
        <option value={value}>{path}</option>
      ))}
    </select>
  );
}

function Tools() {
  const { pc = 0, mode = '', breakpoints = [] } = state.value?.chips[chip.value] ?? {};
  return (
    <>
      <ChipChooser />
      <span class="tag">{`${mode} at ${hex(pc)}`}</span>
      {live &&
        breakpoints.map((address) => (
          <button
            class="tag stop"
            title="Remove this breakpoint"
            onClick={() => setBreakpoint(`0x${hex(address)}`, false)}
          >
            {hex(address)} ×
          </button>
        ))}
      {canBreak.value && <Entry name="Break at label" onEnter={(where) => setBreakpoint(where, true)} />}
    </>
  );
}

export function Code() {
  const { pc = 0, callStack, breakpoints = [] } = state.value?.chips[chip.value] ?? {};
  const rows = listing.value;
  const current = rowsByAddress.value.get(pc);
  const caller = chosenFrame.value && rowsByAddress.value.get(chosenFrame.value.address);
  const shown = caller ?? current;
  const scroller = useRef<HTMLDivElement>(null);
  const first = useSignal(0);
  const placed = useRef<{ rows: readonly ListingRow[]; scrollTop: number }>(undefined);

  useLayoutEffect(() => {
    const box = scroller.current;
    if (!box || shown === undefined) return;
    const showCurrent = () => {
      const top = shown * ROW - box.scrollTop;
      if (top < ROW || top > box.clientHeight - 2 * ROW)
        box.scrollTop = (shown + 0.5) * ROW - box.clientHeight / 2;
      placed.current = { rows, scrollTop: box.scrollTop };
    };
    if (!running.value || placed.current?.rows !== rows) return showCurrent();
    // While the board runs, the listing follows a line that has come to rest, unless the user has scrolled it.
    const { scrollTop } = placed.current;
    const timer = window.setTimeout(() => Math.abs(box.scrollTop - scrollTop) < ROW && showCurrent(), REST);
    return () => clearTimeout(timer);
  }, [shown, running.value, rows, callStack?.frames.length]);

  return (
    <Panel name="Code" tools={<Tools />}>
      <div
        class="content listing"
        style={{ '--digits': addressLength.value }}
        ref={scroller}
        onScroll={({ currentTarget }) =>
          (first.value = Math.max(0, Math.floor(currentTarget.scrollTop / ROW) - 8))
        }
      >
        {rows.length === 0 && <p class="empty">This model offers neither source lines nor a disassembly.</p>}
        <div style={{ height: `${rows.length * ROW}px`, paddingTop: `${first.value * ROW}px` }}>
          {rows.slice(first.value, first.value + ROWS_DRAWN).map((row, n) => (
            <Row
              key={first.value + n}
              {...row}
              isCaller={first.value + n === caller}
              isInC={rowsInC.value[first.value + n]}
              isCurrent={first.value + n === current}
              breakpoints={breakpoints}
            />
          ))}
        </div>
      </div>
      {live && <CallStack />}
    </Panel>
  );
}
