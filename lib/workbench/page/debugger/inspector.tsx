import { computed, signal } from '@preact/signals';
import type { CpuRegister } from '../../../chip/processor';
import { hex } from '../../../firmware/hex';
import type { ChipState } from '../../debug-protocol';
import { chip, chipBefore, chipInfo, live, send, state } from '../store';
import { classes } from '../classes';
import { Entry, Panel, Tabs } from '../widgets';
import { canWatch, marked, setWatchpoint, type TabProps } from './tab';
import { Memory } from './memory';
import { VariableEntry, Variables } from './variables';

const TABS = ['CPU', 'Variables', 'Peripherals', 'Memory'] as const;

const offeredTabs = computed(() => {
  const { registers, offers } = chipInfo.value ?? {};
  const hasVariables = offers?.memory && (live || state.value?.chips[chip.value]?.variables.length);
  return TABS.filter(
    (name) =>
      ({ CPU: true, Variables: hasVariables, Peripherals: registers?.length, Memory: offers?.memory })[name],
  );
});
const chosenTab = signal<(typeof TABS)[number]>('CPU');
const tab = computed(() => (offeredTabs.value.includes(chosenTab.value) ? chosenTab.value : 'CPU'));

function Cpu({ now, before }: TabProps) {
  const cells = now.cpu.map(({ name, value, bits }, n) => (
    <div class={marked('cell', value, before?.cpu[n]?.value)} role="group" aria-label={name}>
      <span class="name">{name}</span>
      <span class="value">{hex(value, Math.ceil(bits / 4))}</span>
    </div>
  ));
  const group = (name: string, least: number, most: number) => {
    const fits = ({ bits }: CpuRegister) => bits >= least && bits <= most;
    const letters = now.cpu.filter(fits).map(({ name, bits }) => Math.max(name.length, Math.ceil(bits / 4)));
    const own = cells.filter((_, n) => fits(now.cpu[n]));
    return (
      own.length > 0 && (
        <div class={`cells ${name}`} style={{ '--letters': Math.max(...letters) }}>
          {own}
        </div>
      )
    );
  };
  return (
    <>
      {group('words', 9, Infinity)}
      {group('flags', 0, 7)}
      {group('bytes', 8, 8)}
    </>
  );
}

function Peripherals({ now, before }: TabProps) {
  return chipInfo.value?.registers.map(({ name, address, about, fields }, n) => {
    const [own, earlier] = [now.registers[n], before?.registers[n]];
    return (
      <div class="register" role="group" aria-label={name}>
        <span class="name" title={`${hex(address, 2)}H: ${about}`}>
          {name}
        </span>
        <span class={marked('value', own.value, earlier?.value)}>{hex(own.value, 2)}</span>
        <div class="fields">
          {Object.entries(fields).map(([field, { about, width = 1 }], f) => (
            <span
              class={classes(marked('field', own.fields[f], earlier?.fields[f]), { zero: !own.fields[f] })}
              title={about}
            >
              <span class="name">{field}</span>
              {width > 4 ? `${hex(own.fields[f], 2)}H` : own.fields[f].toString(2).padStart(width, '0')}
            </span>
          ))}
        </div>
      </div>
    );
  });
}

const Tools = ({ watchpoints }: ChipState) => (
  <div class="tools">
    {watchpoints.length > 0 && (
      <div class="watchpoints">
        {watchpoints.map(({ name, on }) => (
          <button
            class="tag stop"
            title="Remove this watchpoint"
            onClick={() => setWatchpoint(name, on, false)}
          >{`${on} ${name} ×`}</button>
        ))}
      </div>
    )}
    {tab.value === 'Variables' && <VariableEntry />}
    {tab.value === 'Memory' && (
      <Entry name="Show address" onEnter={(where) => send({ type: 'memory', chip: chip.value, where })} />
    )}
    {tab.value !== 'Variables' && canWatch.value && (
      <Entry name="Watch writes" onEnter={(where) => setWatchpoint(where, 'write', true)} />
    )}
    {tab.value !== 'Variables' && canWatch.value && (
      <Entry name="Watch reads" onEnter={(where) => setWatchpoint(where, 'read', true)} />
    )}
  </div>
);

export function Inspector() {
  const now = state.value?.chips[chip.value];
  const Content = { CPU: Cpu, Variables, Peripherals, Memory }[tab.value];
  const tabs = (
    <Tabs names={offeredTabs.value} chosen={tab.value} onChoose={(name) => (chosenTab.value = name)} />
  );
  return (
    <Panel name="State" tools={tabs}>
      {now && (
        <div class="content" key={tab.value}>
          <Content now={now} before={chipBefore.value} />
        </div>
      )}
      {now && live && <Tools {...now} />}
    </Panel>
  );
}
