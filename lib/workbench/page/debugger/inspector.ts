import { computed, signal } from '@preact/signals';
import type { CpuRegister } from '../../../chip/processor';
import { hex } from '../../../firmware/hex';
import type { ChipState, Watchpoint } from '../../debug-protocol';
import { chip, chipBefore, chipInfo, live, send, state } from '../store';
import { classes } from '../classes';
import { button, div, p, span } from '../tags';
import { entry, panel, tabs } from '../widgets';

const BYTES_PER_ROW = 8;
const TABS = ['CPU', 'Peripherals', 'Memory'] as const;

const offeredTabs = computed(() => {
  const { registers, offers } = chipInfo.value ?? {};
  return TABS.filter((name) => ({ CPU: true, Peripherals: registers?.length, Memory: offers?.memory })[name]);
});
const chosenTab = signal<(typeof TABS)[number]>('CPU');
const tab = computed(() => (offeredTabs.value.includes(chosenTab.value) ? chosenTab.value : 'CPU'));
const canWatch = computed(() => live && chipInfo.value?.offers.accesses);

const watch = (where: string, on: Watchpoint['on'], set: boolean) =>
  send({ type: 'watchpoint', chip: chip.value, where, on, set });

const marked = (name: string, now: number, before: number | undefined) =>
  classes(name, { changed: before !== undefined && before !== now });

function cpu(now: ChipState, before?: ChipState) {
  const cells = now.cpu.map(({ name, value, bits }, n) =>
    div(
      { class: marked('cell', value, before?.cpu[n]?.value), role: 'group', 'aria-label': name },
      span('name', name),
      span('value', hex(value, Math.ceil(bits / 4))),
    ),
  );
  const group = (name: string, least: number, most: number) => {
    const fits = ({ bits }: CpuRegister) => bits >= least && bits <= most;
    const letters = now.cpu.filter(fits).map(({ name, bits }) => Math.max(name.length, Math.ceil(bits / 4)));
    const own = cells.filter((_, n) => fits(now.cpu[n]));
    return (
      own.length > 0 && div({ class: `cells ${name}`, style: { '--letters': Math.max(...letters) } }, own)
    );
  };
  return [group('words', 9, Infinity), group('flags', 0, 7), group('bytes', 8, 8)];
}

function peripherals(now: ChipState, before?: ChipState) {
  return chipInfo.value?.registers.map(({ name, address, about, fields }, n) => {
    const [own, earlier] = [now.registers[n], before?.registers[n]];
    return div(
      { class: 'register', role: 'group', 'aria-label': name },
      span({ class: 'name', title: `${hex(address, 2)}H: ${about}` }, name),
      span(marked('value', own.value, earlier?.value), hex(own.value, 2)),
      div(
        'fields',
        Object.entries(fields).map(([field, { about, width = 1 }], f) =>
          span(
            {
              class: classes(marked('field', own.fields[f], earlier?.fields[f]), { zero: !own.fields[f] }),
              title: about,
            },
            span('name', field),
            width > 4 ? `${hex(own.fields[f], 2)}H` : own.fields[f].toString(2).padStart(width, '0'),
          ),
        ),
      ),
    );
  });
}

function memory({ memory: { start, bytes, fault }, watchpoints }: ChipState, before?: ChipState) {
  if (bytes.length === 0) return p('empty', fault ?? `There is no memory at ${hex(start)}H.`);
  const earlier = before?.memory.start === start ? before.memory.bytes : [];
  const byteAt = (offset: number) => {
    const where = `0x${hex(start + offset)}`;
    const watched = watchpoints.some(({ address, on }) => address === start + offset && on === 'write');
    return button(
      {
        class: marked('byte', bytes[offset], earlier[offset]),
        tabIndex: -1,
        title: canWatch.value ? `Stop on a write to ${where}` : where,
        'aria-pressed': watched,
        onClick: () => canWatch.value && watch(where, 'write', !watched),
      },
      hex(bytes[offset], 2),
    );
  };
  return Array.from({ length: Math.ceil(bytes.length / BYTES_PER_ROW) }, (_, row) => {
    const first = row * BYTES_PER_ROW;
    const own = bytes.slice(first, first + BYTES_PER_ROW);
    const text = String.fromCharCode(...own).replace(/[^ -~]/g, '·');
    return div(
      'dump',
      span('address', hex(start + first)),
      own.map((_, n) => byteAt(first + n)),
      span('address', text),
    );
  });
}

function tools({ watchpoints }: ChipState) {
  return div(
    'tools',
    watchpoints.length > 0 &&
      div(
        'watchpoints',
        watchpoints.map(({ name, on }) =>
          button(
            { class: 'tag stop', title: 'Remove this watchpoint', onClick: () => watch(name, on, false) },
            `${on} ${name} ×`,
          ),
        ),
      ),
    tab.value === 'Memory' &&
      entry('Show address', (where) => send({ type: 'memory', chip: chip.value, where })),
    canWatch.value && [
      entry('Watch writes', (where) => watch(where, 'write', true)),
      entry('Watch reads', (where) => watch(where, 'read', true)),
    ],
  );
}

export function Inspector() {
  const now = state.value?.chips[chip.value];
  const content = { CPU: cpu, Peripherals: peripherals, Memory: memory }[tab.value];
  return panel(
    'State',
    tabs(offeredTabs.value, tab.value, (name) => (chosenTab.value = name)),
    now && div({ class: 'content', key: tab.value }, content(now, chipBefore.value)),
    now && live && tools(now),
  );
}
