import * as act from './actions';
import { live, state } from './store';
import * as view from './waves/viewport';

type Shortcut = readonly [about: string, actions: Record<string, () => unknown>];

const CONTROL: readonly Shortcut[] = [
  ['Run or pause', { Space: act.runOrPause }],
  ['One instruction back, or on', { ',': act.stepBack, '.': act.step }],
  ['Step into, over or out of a call', { I: act.stepInto, O: act.stepOver, U: act.stepOut }],
  ['Reset', { R: act.reset }],
  ['Real time or flat out', { S: () => act.setFlatOut(!state.value?.flatOut) }],
  ['Go to the time of the cursor', { G: view.goToCursor }],
  ['Copy as scenario', { C: act.copyScenario }],
];

const VIEW: readonly Shortcut[] = [
  ['Zoom in or out', { '+': () => view.zoom(0.5), '-': () => view.zoom(2) }],
  ['Pan', { '←': () => view.pan(-0.2), '→': () => view.pan(0.2) }],
  ['Fit everything, or follow the present', { F: view.fit, N: view.followNow }],
  ['Choose a trace', { '↑': () => view.chooseLane(-1), '↓': () => view.chooseLane(1) }],
  ['Choose a cursor', { A: () => view.chooseCursor(0), B: () => view.chooseCursor(1) }],
  ['Move it to the edge before, or after', { '[': () => view.toEdge(-1), ']': () => view.toEdge(1) }],
  ['Clear the cursors', { X: view.clearCursors }],
  ['Light or dark', { T: act.switchTheme }],
  ['This list', { '?': act.showKeys }],
];

export const shortcuts = live ? [...CONTROL, ...VIEW] : VIEW;

const NAMES: Record<string, string> = {
  ' ': 'Space',
  '=': '+',
  ArrowLeft: '←',
  ArrowRight: '→',
  ArrowUp: '↑',
  ArrowDown: '↓',
};

export function listenToKeyboard(): void {
  const actions = new Map(shortcuts.flatMap(([, byKey]) => Object.entries(byKey)));
  document.addEventListener('keydown', (event) => {
    const { key, target, metaKey, ctrlKey, altKey } = event;
    const takesKeys = key === ' ' ? 'input, select, button' : 'input, select';
    const isTaken = act.sheet.value || (target instanceof Element && target.closest(takesKeys));
    // Some layouts reach the brackets through AltGr or Option.
    const isChord = metaKey || ((ctrlKey || altKey) && !'[]'.includes(key));
    const action = actions.get(NAMES[key] ?? key.toUpperCase());
    if (!action || isTaken || isChord) return;
    event.preventDefault();
    action();
  });
  // A click leaves the focus on the page, so that Space goes on meaning run or pause.
  document.addEventListener('mousedown', (event) => {
    if (!(event.target instanceof Element && event.target.closest('button'))) return;
    event.preventDefault();
    (document.activeElement as HTMLElement | null)?.blur();
  });
}
