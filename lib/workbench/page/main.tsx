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
import { size as wiringSize } from './wiring/state';
import { Wiring, WiringSwitch } from './wiring/wiring';

function Panels() {
  const hasChip = Boolean(board.value?.chips.length);
  const showsCode = hasChip && wiringSize.value === 'closed';
  const isEnlarged = wiringSize.value === 'enlarged';
  return (
    <main class={classes('', { 'no-chip': !hasChip, 'no-code': !showsCode, enlarged: isEnlarged })}>
      <Parts />
      {hasChip && <WiringSwitch />}
      {showsCode ? <Code /> : <Wiring />}
      {showsCode && <Inspector />}
      <Waves />
      <Findings />
    </main>
  );
}

function Page() {
  const problem = failure.value ?? state.value?.error;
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
      {state.value ? <Panels /> : <p class="empty">{waiting}</p>}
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
