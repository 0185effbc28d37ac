import { h, type ComponentChildren } from 'preact';
import { button, div, h2, header, input, section } from './tags';

const ICONS = {
  run: 'M4 2.5v11l9-5.5z',
  pause: 'M3.5 3h3v10h-3zM9.5 3h3v10h-3z',
  step: 'M3 3v10l7-5zM11 3h2v10h-2z',
  back: 'M13 3v10L6 8zM3 3h2v10H3z',
  reset: 'M8 2.5A5.5 5.5 0 1 1 2.5 8h1.7A3.8 3.8 0 1 0 8 4.2V6.5L4 3.4 8 .3z',
  theme: 'M8 1.5a6.5 6.5 0 1 0 0 13 6.5 6.5 0 0 0 0-13zM8 3a5 5 0 0 1 0 10z',
};

export const icon = (name: keyof typeof ICONS) =>
  h('svg', { class: 'icon', viewBox: '0 0 16 16' }, h('path', { d: ICONS[name], 'fill-rule': 'evenodd' }));

export const panel = (name: string, tools: ComponentChildren, ...content: ComponentChildren[]) =>
  section(
    { class: `panel ${name.toLowerCase()}`, 'aria-label': name },
    header('', h2('', name), tools),
    ...content,
  );

export const toggle = (text: ComponentChildren, pressed: boolean, onClick: () => void, title?: string) =>
  button({ 'aria-pressed': pressed, onClick, title }, text);

export const tabs = <Name extends string>(
  names: readonly Name[],
  chosen: Name,
  choose: (name: Name) => void,
  badge?: (name: Name) => ComponentChildren,
) =>
  div(
    'segments',
    names.map((name) => toggle([name, badge?.(name)], chosen === name, () => choose(name))),
  );

/** A field that hands over its text on Enter, and is then empty again. */
export const entry = (name: string, take: (text: string) => void, list?: string) =>
  input({
    list,
    placeholder: name,
    'aria-label': name,
    spellcheck: false,
    onKeyDown: ({ key, currentTarget: field }) => {
      if (key === 'Escape') field.blur();
      if (key !== 'Enter') return;
      take(field.value);
      field.value = '';
    },
  });
