import { computed, signal } from '@preact/signals';
import { messageOf } from '../../../kernel/errors';
import { bundleBuses } from '../../../wiring/buses';
import { draw, type Drawing, type DrawnNet } from '../../../wiring/drawing';
import type { Netlist, NetReading } from '../../../wiring/netlist';
import { board, live, send, state, tell, tracks } from '../store';
import { chosenTrack } from '../waves/viewport';

/** Open, it takes the place of the code and the state. Enlarged, it takes the whole page. */
type Size = 'closed' | 'open' | 'enlarged';

const chosenSize = signal<Size | undefined>(undefined);
const isBareChip = computed(() => board.value?.wiring.netlist.parts.length === 1);
export const size = computed(() => chosenSize.value ?? (isBareChip.value ? 'closed' : 'open'));
export const resize = (to: Size) => void (chosenSize.value = to);

// A breakpoint or a watchpoint brings the code back.
const lastStop = computed(() => state.value?.stoppedBy?.time);
lastStop.subscribe((time) => time !== undefined && resize('closed'));

export const bundled = signal(true);

const wiring = computed(() => state.value?.wiring.rewired ?? board.value?.wiring);
/** Each update of a rewired board brings a copy of its netlist, which as text is no change. */
const netlistText = computed(() => JSON.stringify(wiring.value?.netlist));

/** Or else why there is none. It is laid out only while the panel shows it. */
export const drawing = computed((): Drawing | string => {
  const netlist = JSON.parse(netlistText.value) as Netlist;
  if (netlist.parts.length === 0) return 'This board has no parts.';
  try {
    return draw(bundled.value ? bundleBuses(netlist) : netlist);
  } catch (error) {
    return `${messageOf(error)}.`;
  }
});

const BITS = { low: '0', high: '1', between: 'x', floating: 'z' };

/** A bus reads as its bits, with the last line first. */
export function readingOf({ index, net }: DrawnNet): Partial<NetReading> {
  const readings = state.value?.wiring.nets ?? [];
  if (!net.members) return readings[index] ?? {};
  return { text: net.members.reduce((bits, n) => BITS[readings[n]?.level ?? 'floating'] + bits, '') };
}

const isShown = (id: string) => tracks.value.some((track) => track.id === id);

/** Adds a net to the waveforms and chooses it there. A bus is opened, so that one of its lines can be chosen. */
export async function trace({ index, net }: DrawnNet): Promise<void> {
  if (net.members) return void (bundled.value = false);
  const ids = wiring.value?.channels[index] ?? [];
  const missing = ids.filter((id) => !isShown(id));
  if (ids.length === 0) return tell(`${net.label} came after the board was built, and cannot be traced`);
  if (!live && missing.length === ids.length) return tell(`This report has no trace of ${net.label}`);
  const chosen = ids.find(isShown) ?? ids[0];
  await Promise.all(missing.map((id) => send({ type: 'trace', id, shown: true })));
  chosenTrack.value = chosen;
  if (size.value === 'enlarged') tell(`${net.label} is in the waveforms`);
}
