import { computed, useSignal } from '@preact/signals';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { hex } from '../../../firmware/hex';
import type { ListingRow } from '../../debug-protocol';
import { board, chip, chipInfo, live, running, send, state } from '../store';
import { classes } from '../classes';
import { button, div, option, p, select, span } from '../tags';
import { entry, panel } from '../widgets';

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
  let isC = false;
  return listing.value.map(({ heading, text }) => (isC = heading ? /\.[ch]$/i.test(text) : isC));
});

const setBreakpoint = (where: string, set: boolean) =>
  send({ type: 'breakpoint', chip: chip.value, where, set });

function coloured(text: string, isC: boolean) {
  if (isC) {
    const [, code, comment] = /^((?:"[^"]*"|[^/]|\/(?![/*]))*)(.*)$/s.exec(text) ?? [];
    return [code, span('comment', comment)];
  }
  const [, name, space, operation, rest, comment] =
    /^([^\s;]*)(\s*)([^\s;]*)((?:"[^"]*"|'[^']*'|[^;])*)(.*)$/s.exec(text) ?? [];
  return [span('symbol', name), space, span('operation', operation), rest, span('comment', comment)];
}

function rowOf(row: ListingRow, isC: boolean, isCurrent: boolean, breakpoints: readonly number[]) {
  const { text, line, address, heading } = row;
  if (heading) return div('row heading', text);
  const isSet = address !== undefined && breakpoints.includes(address);
  return div(
    { class: classes('row', { current: isCurrent }), 'aria-current': isCurrent },
    address === undefined
      ? span('gutter')
      : button(
          {
            class: 'gutter',
            disabled: !canBreak.value,
            tabIndex: -1,
            'aria-pressed': isSet,
            'aria-label': `Breakpoint at ${hex(address)}`,
            onClick: () => setBreakpoint(`0x${hex(address)}`, !isSet),
          },
          hex(address, addressLength.value),
        ),
    span('line', line),
    span('text', coloured(text, isC)),
  );
}

function chipChooser() {
  const chips = board.value?.chips ?? [];
  return (
    chips.length > 1 &&
    select(
      {
        'aria-label': 'Chip',
        value: chip.value,
        onChange: (event) => (chip.value = event.currentTarget.selectedIndex),
      },
      chips.map(({ path }, value) => option({ value }, path)),
    )
  );
}

export function Code() {
  const { pc = 0, mode = '', breakpoints = [] } = state.value?.chips[chip.value] ?? {};
  const rows = listing.value;
  const current = rowsByAddress.value.get(pc);
  const scroller = useRef<HTMLDivElement>(null);
  const first = useSignal(0);
  const placed = useRef<{ rows: readonly ListingRow[]; scrollTop: number }>(undefined);

  useLayoutEffect(() => {
    const box = scroller.current;
    if (!box || current === undefined) return;
    const showCurrent = () => {
      const top = current * ROW - box.scrollTop;
      if (top < ROW || top > box.clientHeight - 2 * ROW)
        box.scrollTop = (current + 0.5) * ROW - box.clientHeight / 2;
      placed.current = { rows, scrollTop: box.scrollTop };
    };
    if (!running.value || placed.current?.rows !== rows) return showCurrent();
    // While the board runs, the listing follows a line that has come to rest, unless the user has scrolled it.
    const { scrollTop } = placed.current;
    const timer = window.setTimeout(() => Math.abs(box.scrollTop - scrollTop) < ROW && showCurrent(), REST);
    return () => clearTimeout(timer);
  }, [current, running.value, rows]);

  return panel(
    'Code',
    [
      chipChooser(),
      span('tag', `${mode} at ${hex(pc)}`),
      live &&
        breakpoints.map((address) =>
          button(
            {
              class: 'tag stop',
              title: 'Remove this breakpoint',
              onClick: () => setBreakpoint(`0x${hex(address)}`, false),
            },
            `${hex(address)} ×`,
          ),
        ),
      canBreak.value && entry('Break at label', (where) => setBreakpoint(where, true)),
    ],
    div(
      {
        class: 'content listing',
        style: { '--digits': addressLength.value },
        ref: scroller,
        onScroll: ({ currentTarget }) =>
          (first.value = Math.max(0, Math.floor(currentTarget.scrollTop / ROW) - 8)),
      },
      rows.length === 0 && p('empty', 'This model offers neither source lines nor a disassembly.'),
      div(
        { style: { height: `${rows.length * ROW}px`, paddingTop: `${first.value * ROW}px` } },
        rows
          .slice(first.value, first.value + ROWS_DRAWN)
          .map((row, n) =>
            rowOf(row, rowsInC.value[first.value + n], first.value + n === current, breakpoints),
          ),
      ),
    ),
  );
}
