import { NEVER } from 'rxjs';
import type { Time } from '../../kernel/time';
import type { TraceChannel } from '../../trace/channels';
import { header, identifier, valueChange } from '../../trace/vcd-format';
import { rest } from '../rest';
import type { Track } from '../track';
import { channelNamed, type Channel } from './channels';
import type { Probes } from './probes';

const INSTANTS_AT_ONCE = 50_000;

/** A decoder's lane is written as a string. */
const asVcdChannel = (channel: Channel): TraceChannel =>
  channel.kind === 'decoded' ? { ...channel, kind: 'text', value$: NEVER } : channel;

/** The tracks as a VCD file, merged by time. */
export async function vcdOf(probes: Probes, tracks: readonly Track[], end: Time): Promise<string> {
  const next = tracks.map(() => 0);
  const earliest = () => Math.min(...tracks.map(({ times }, n) => times[next[n]] ?? Infinity));
  const declared = tracks.map(({ id }) => asVcdChannel(channelNamed(probes, id)));
  const pieces = [header(probes.sim, declared)];
  let stamped: Time | undefined;
  for (let time = earliest(); time <= end; time = earliest()) {
    const changes = tracks.map(({ times, values }, n) =>
      times[next[n]] === time ? valueChange(declared[n].kind, values[next[n]++] ?? NaN, identifier(n)) : '',
    );
    const text = changes.join('');
    pieces.push(`#${time}\n${stamped === undefined ? `$dumpvars\n${text}$end\n` : text}`);
    stamped = time;
    // A worker that stays silent for long is taken to hang.
    if (pieces.length % INSTANTS_AT_ONCE === 0) await rest(0);
  }
  if (stamped !== end) pieces.push(`#${end}\n`);
  return pieces.join('');
}
