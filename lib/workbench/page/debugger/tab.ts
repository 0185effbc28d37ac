import { computed } from '@preact/signals';
import type { ChipState, Watchpoint } from '../../debug-protocol';
import { classes } from '../classes';
import { chip, chipInfo, live, send } from '../store';

// What the tabs of the State panel share.

export interface TabProps {
  now: ChipState;
  /** At the time that was shown before. */
  before?: ChipState;
}

/** The class `name`, with the mark of a change if the value has one. */
export const marked = <Value>(name: string, now: Value, before: Value | undefined): string =>
  classes(name, { changed: before !== undefined && before !== now });

export const canWatch = computed(() => live && chipInfo.value?.offers.accesses);

export const setWatchpoint = (where: string, on: Watchpoint['on'], set: boolean) =>
  send({ type: 'watchpoint', chip: chip.value, where, on, set });
