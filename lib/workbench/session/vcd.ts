import type { Time } from '../../kernel/time';
import { header, identifier, valueChange } from '../../trace/vcd-format';
import type { Track } from '../track';
import type { Probes } from './probes';

/** The tracks as a VCD file, merged by time. */
export function vcdOf({ sim, channels }: Probes, tracks: readonly Track[], end: Time): string {
  const next = tracks.map(() => 0);
  const earliest = () => Math.min(...tracks.map(({ times }, n) => times[next[n]] ?? Infinity));
  const declared = tracks.flatMap(({ id }) => channels.get(id) ?? []);
  const pieces = [header(sim, declared)];
  let stamped: Time | undefined;
  for (let time = earliest(); time <= end; time = earliest()) {
    const changes = tracks.map(({ kind, times, values }, n) =>
      times[next[n]] === time ? valueChange(kind, values[next[n]++] ?? NaN, identifier(n)) : '',
    );
    const text = changes.join('');
    pieces.push(`#${time}\n${stamped === undefined ? `$dumpvars\n${text}$end\n` : text}`);
    stamped = time;
  }
  if (stamped !== end) pieces.push(`#${end}\n`);
  return pieces.join('');
}
