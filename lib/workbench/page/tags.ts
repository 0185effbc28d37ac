import { h, type ComponentChildren, type JSX, type VNode } from 'preact';

type Props<Name extends keyof JSX.IntrinsicElements> = JSX.IntrinsicElements[Name];

/** An element from its class or its attributes, and its children. Strings become text, never markup. */
const tag =
  <Name extends keyof JSX.IntrinsicElements>(name: Name) =>
  (props: string | Props<Name>, ...children: ComponentChildren[]): VNode<object> =>
    h(
      name as string,
      (typeof props === 'string' ? { class: props || undefined } : props) as object,
      ...children,
    );

export const b = tag('b');
export const button = tag('button');
export const canvas = tag('canvas');
export const datalist = tag('datalist');
export const dialog = tag('dialog');
export const div = tag('div');
export const h1 = tag('h1');
export const h2 = tag('h2');
export const header = tag('header');
export const img = tag('img');
export const input = tag('input');
export const kbd = tag('kbd');
export const label = tag('label');
export const main = tag('main');
export const option = tag('option');
export const p = tag('p');
export const pre = tag('pre');
export const section = tag('section');
export const select = tag('select');
export const span = tag('span');
