import { effect, signal } from '@preact/signals';
import { board, chip, send, state } from './store';

const darkSystem = matchMedia('(prefers-color-scheme: dark)');
export const dark = signal(darkSystem.matches);
darkSystem.addEventListener('change', ({ matches }) => (dark.value = matches));
effect(() => void (document.documentElement.dataset.theme = dark.value ? 'dark' : 'light'));

export const sheet = signal<
  { kind: 'keys' } | { kind: 'scenario'; text: string; copied: boolean } | undefined
>(undefined);

export const runOrPause = () => send({ type: state.value?.activity === 'paused' ? 'run' : 'pause' });
export const step = () => send({ type: 'step', chip: chip.value });
export const stepInto = () => send({ type: 'into', chip: chip.value });
export const stepOver = () => send({ type: 'over', chip: chip.value });
export const stepOut = () => send({ type: 'out', chip: chip.value });
export const stepBack = () => send({ type: 'back', chip: chip.value });
export const reset = () => send({ type: 'reset' });
export const setFlatOut = (flatOut: boolean) => send({ type: 'speed', flatOut });
export const switchTheme = () => (dark.value = !dark.value);
export const showKeys = () => (sheet.value = { kind: 'keys' });

export async function copyScenario(): Promise<void> {
  const text = (await send({ type: 'scenario' }))?.text;
  if (text === undefined) return;
  const copied = await navigator.clipboard.writeText(text).then(
    () => true,
    () => false,
  );
  sheet.value = { kind: 'scenario', text, copied };
}

export function download(ending: string, text: string): void {
  const stem = board.value?.name.replace(/^.*[\\/]|\.\w+$/g, '');
  const href = URL.createObjectURL(new Blob([text]));
  Object.assign(document.createElement('a'), { href, download: `${stem}${ending}` }).click();
  URL.revokeObjectURL(href);
}

export async function downloadVcd(): Promise<void> {
  const text = (await send({ type: 'vcd' }))?.text;
  if (text !== undefined) download('.vcd', text);
}
