import type { Firmware, Segment } from './firmware';
import { hex } from './hex';
import { frame, type Framing, fromBigEndian, piecesOf, RecordReader, sumOf, toBigEndian } from './records';

const FRAMING: Framing = { uncounted: 5, checksum: (bytes) => -sumOf(bytes) & 0xff };

const [DATA, END, SEGMENT_BASE, SEGMENT_START, LINEAR_BASE, LINEAR_START] = [0, 1, 2, 3, 4, 5];

const DATA_LENGTHS = new Map([
  [END, 0],
  [SEGMENT_BASE, 2],
  [SEGMENT_START, 4],
  [LINEAR_BASE, 2],
  [LINEAR_START, 4],
]);

const unextended = (offset: number) => offset;

export function parseIntelHex(name: string, text: string): Firmware {
  const reader = new RecordReader(name, text);
  let addressOf = unextended;
  for (const record of reader.records()) {
    if (record[0] !== ':')
      throw reader.error(`expected ':' to start an Intel HEX record, found '${record[0]}'`);
    const [high, low, type, ...data] = reader.unframe(record, 1, FRAMING);
    if (type === DATA) {
      data.forEach((byte, n) => reader.store(addressOf(high * 256 + low + n), byte));
      continue;
    }

    const length = DATA_LENGTHS.get(type);
    if (length === undefined) throw reader.error(`unknown record type ${hex(type, 2)}`, 7);
    if (data.length !== length) {
      throw reader.error(`a record of type ${hex(type, 2)} holds ${length} bytes, not ${data.length}`, 1);
    }
    const base = fromBigEndian(data);
    if (type === SEGMENT_BASE) addressOf = (offset) => base * 16 + (offset % 0x10000);
    if (type === LINEAR_BASE) addressOf = (offset) => base * 0x10000 + offset;
    if (type === END) {
      addressOf = unextended;
      reader.markEnd();
    }
  }
  return reader.finish();
}

const record = (type: number, offset: number, data: readonly number[]) =>
  `:${frame([data.length, ...toBigEndian(offset, 2), type, ...data], FRAMING)}\n`;

export function writeIntelHex(segments: readonly Segment[]): string {
  let text = '';
  let page = 0;
  for (const { address, bytes } of piecesOf(segments)) {
    if (address >>> 16 !== page) text += record(LINEAR_BASE, 0, toBigEndian(address >>> 16, 2));
    page = address >>> 16;
    text += record(DATA, address, [...bytes]);
  }
  return text + record(END, 0, []);
}
