import { download, sheet } from './actions';
import { shortcuts } from './keyboard';
import { button, dialog, div, h2, header, kbd, p, pre, span } from './tags';

const keys = () => [
  div(
    'shortcuts',
    shortcuts.map(([about, byKey]) => [
      span(
        '',
        Object.keys(byKey).map((key) => kbd('', key)),
      ),
      span('', about),
    ]),
  ),
  p('', 'On the waveforms: the wheel zooms and a drag pans. A click sets cursor A, and Shift-click sets B.'),
];

const scenario = (text: string, copied: boolean) => [
  p(
    '',
    copied ? 'It is on the clipboard. ' : 'The browser refused to copy it. ',
    'Save it beside the board or the firmware, and run it with vitest.',
  ),
  pre({ tabIndex: 0 }, text),
];

const open = (element: HTMLDialogElement | null) => element?.showModal();

/** The one dialog: the list of keys, or a scenario. */
export function Sheet() {
  const shown = sheet.value;
  if (!shown) return null;
  const close = () => (sheet.value = undefined);
  return dialog(
    { ref: open, onClose: close },
    header(
      '',
      h2('', shown.kind === 'keys' ? 'Keys' : 'Scenario'),
      shown.kind === 'scenario' &&
        button({ onClick: () => download('.workbench.test.ts', shown.text) }, 'Save'),
      button({ onClick: close }, 'Close'),
    ),
    shown.kind === 'keys' ? keys() : scenario(shown.text, shown.copied),
  );
}
