import { h, render } from 'preact';
import { Code } from './debugger/code';
import { Inspector } from './debugger/inspector';
import { Findings } from './findings';
import { listenToKeyboard } from './keyboard';
import { Parts } from './parts';
import { Sheet } from './sheet';
import { board, failure, follow, notice, state } from './store';
import { classes, div, main, p, pre } from './tags';
import { Toolbar } from './toolbar';
import { Waves } from './waves/waves';

function Page() {
  const problem = failure.value ?? state.value?.error;
  const hasChip = Boolean(board.value?.chips.length);
  const waiting =
    problem === undefined ? 'Loading the board…' : 'It is loaded again when you save a file, or on Reset.';
  return [
    h(Toolbar, null),
    problem !== undefined && pre({ class: 'problem', role: 'alert' }, problem),
    state.value
      ? main(
          classes('', { 'no-chip': !hasChip }),
          h(Parts, null),
          hasChip && [h(Code, null), h(Inspector, null)],
          h(Waves, null),
          h(Findings, null),
        )
      : p('empty', waiting),
    h(Sheet, null),
    notice.value && div({ class: 'notice', role: 'status' }, notice.value),
  ];
}

render(
  h(Page, null),
  document.body.appendChild(Object.assign(document.createElement('div'), { id: 'page' })),
);
listenToKeyboard();
void follow();
