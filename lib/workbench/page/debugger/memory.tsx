import { hex } from '../../../firmware/hex';
import type { MemoryState } from '../../debug-protocol';
import { classes } from '../classes';
import { canWatch, marked, setWatchpoint, type TabProps } from './tab';

const BYTES_PER_ROW = 8;
/** Labels stand in columns as wide as a byte, which go on above the row's text. */
const LABEL_COLUMNS = 11;
const LETTERS_PER_COLUMN = 4;

const columnsFor = (name: string, column: number) =>
  Math.min(LABEL_COLUMNS - column, Math.ceil((name.length + 1) / LETTERS_PER_COLUMN));

function Byte({ now: { memory, watchpoints }, before, address }: TabProps & { address: number }) {
  const valueIn = ({ start, bytes }: MemoryState) => bytes[address - start];
  const where = `0x${hex(address)}`;
  const label = memory.labels.find(([own]) => own === address)?.[1];
  const place = label === undefined ? where : `${label} at ${where}`;
  const watched = watchpoints.some((own) => own.address === address && own.on === 'write');
  return (
    <button
      class={classes(marked('byte', valueIn(memory), before && valueIn(before.memory)), { labelled: label })}
      tabIndex={-1}
      title={canWatch.value ? `Stop on a write to ${place}` : place}
      aria-pressed={watched}
      onClick={() => canWatch.value && setWatchpoint(where, 'write', !watched)}
    >
      {hex(valueIn(memory), 2)}
    </button>
  );
}

/** Each name starts above its byte, and goes on a further line if the name before it is in the way. */
function Labels({ labels, first }: { labels: MemoryState['labels']; first: number }) {
  const own = labels
    .filter(([address]) => address >= first && address < first + BYTES_PER_ROW)
    .sort(([a], [b]) => a - b);
  if (own.length === 0) return null;
  return (
    <div class="memory-labels" style={{ '--digits': hex(first).length }}>
      {own.map(([address, name]) => (
        <span
          title={name}
          style={{ gridColumn: `${address - first + 1} / span ${columnsFor(name, address - first)}` }}
        >
          {name}
        </span>
      ))}
    </div>
  );
}

function Row({ first, ...states }: TabProps & { first: number }) {
  const { start, bytes, labels } = states.now.memory;
  const own = bytes.slice(first - start, first - start + BYTES_PER_ROW);
  return (
    <>
      <Labels labels={labels} first={first} />
      <div class="dump">
        <span class="address">{hex(first)}</span>
        {own.map((_, n) => (
          <Byte {...states} address={first + n} />
        ))}
        <span class="address">{String.fromCharCode(...own).replace(/[^ -~]/g, '·')}</span>
      </div>
    </>
  );
}

export function Memory(states: TabProps) {
  const { start, bytes, fault } = states.now.memory;
  if (bytes.length === 0) return <p class="empty">{fault ?? `There is no memory at ${hex(start)}H.`}</p>;
  return Array.from({ length: Math.ceil(bytes.length / BYTES_PER_ROW) }, (_, row) => (
    <Row {...states} first={start + row * BYTES_PER_ROW} />
  ));
}
