import type { ComponentChildren } from 'preact';
import type { Reply } from '../protocol';

const ICONS = {
  run: 'M4 2.5v11l9-5.5z',
  pause: 'M3.5 3h3v10h-3zM9.5 3h3v10h-3z',
  step: 'M3 3v10l7-5zM11 3h2v10h-2z',
  back: 'M13 3v10L6 8zM3 3h2v10H3z',
  into: 'M7.1 1h1.8v4.5H12L8 10 4 5.5h3.1zM8 11.2a1.9 1.9 0 1 0 0 3.8 1.9 1.9 0 0 0 0-3.8z',
  over: 'M1 9a7 7 0 0 1 12-4.3L14.8 3v6h-6l2.9-3A5.2 5.2 0 0 0 2.8 9zM8 11.2a1.9 1.9 0 1 0 0 3.8 1.9 1.9 0 0 0 0-3.8z',
  out: 'M7.1 10h1.8V5.5H12L8 1 4 5.5h3.1zM8 11.2a1.9 1.9 0 1 0 0 3.8 1.9 1.9 0 0 0 0-3.8z',
  trace: 'M1 11.5h3V3h6v8.5h2V7h3v1.5h-1.5V13h-5V4.5h-3V13H1z',
  reset: 'M8 2.5A5.5 5.5 0 1 1 2.5 8h1.7A3.8 3.8 0 1 0 8 4.2V6.5L4 3.4 8 .3z',
  theme: 'M8 1.5a6.5 6.5 0 1 0 0 13 6.5 6.5 0 0 0 0-13zM8 3a5 5 0 0 1 0 10z',
};

export const Icon = ({ name }: { name: keyof typeof ICONS }) => (
  <svg class="icon" viewBox="0 0 16 16">
    <path d={ICONS[name]} fill-rule="evenodd" />
  </svg>
);

interface PanelProps {
  name: string;
  /** What stands in the header, after the name. */
  tools?: ComponentChildren;
  children?: ComponentChildren;
}

export const Panel = ({ name, tools, children }: PanelProps) => (
  <section class={`panel ${name.toLowerCase()}`} aria-label={name}>
    <header>
      <h2>{name}</h2>
      {tools}
    </header>
    {children}
  </section>
);

interface ToggleProps {
  pressed: boolean;
  onClick: () => void;
  title?: string;
  children: ComponentChildren;
}

export const Toggle = ({ pressed, ...rest }: ToggleProps) => <button aria-pressed={pressed} {...rest} />;

interface TabsProps<Name> {
  names: readonly Name[];
  chosen: Name;
  onChoose: (name: Name) => void;
  badge?: (name: Name) => ComponentChildren;
}

export const Tabs = <Name extends string>({ names, chosen, onChoose, badge }: TabsProps<Name>) => (
  <div class="segments">
    {names.map((name) => (
      <Toggle pressed={chosen === name} onClick={() => onChoose(name)}>
        {name}
        {badge?.(name)}
      </Toggle>
    ))}
  </div>
);

interface EntryProps {
  name: string;
  /** Gives undefined if the text was refused. */
  onEnter: (text: string) => Promise<Reply | undefined>;
  /** The id of a `datalist` with its completions. */
  list?: string;
}

/** A field that hands over its text on Enter, and is then empty again. Refused text comes back, to be corrected. */
export const Entry = ({ name, onEnter, list }: EntryProps) => (
  <input
    list={list}
    placeholder={name}
    aria-label={name}
    spellcheck={false}
    onKeyDown={async ({ key, currentTarget: field }) => {
      if (key === 'Escape') field.blur();
      if (key !== 'Enter') return;
      const text = field.value;
      field.value = '';
      if (!(await onEnter(text)) && field.value === '') field.value = text;
    }}
  />
);
