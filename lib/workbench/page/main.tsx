import { render } from 'preact';
import { classes } from './classes';
import { Code } from './debugger/code';
import { Inspector } from './debugger/inspector';
import { Findings } from './findings';
import { listenToKeyboard } from './keyboard';
import { Parts } from './parts';
import { Sheet } from './sheet';
import { board, failure, follow, notice, state } from './store';
import { Toolbar } from './toolbar';
import { Waves } from './waves/waves';

function Page() {
  const problem = failure.value ?? state.value?.error;
  const hasChip = Boolean(board.value?.chips.length);
  const waiting =
    problem === undefined ? 'Loading the board…' : 'It is loaded again when you save a file, or on Reset.';
  return (
    <>
      <Toolbar />
      {problem !== undefined && (
        <pre class="problem" role="alert">
          {problem}
        </pre>
      )}
      {state.value ? (
        <main class={classes('', { 'no-chip': !hasChip })}>
          <Parts />
          {hasChip && <Code />}
          {hasChip && <Inspector />}
          <Waves />
          <Findings />
        </main>
      ) : (
        <p class="empty">{waiting}</p>
      )}
      <Sheet />
      {notice.value && (
        <div class="notice" role="status">
          {notice.value}
        </div>
      )}
    </>
  );
}

render(<Page />, document.body.appendChild(Object.assign(document.createElement('div'), { id: 'page' })));
listenToKeyboard();
void follow();
