import { download, sheet } from './actions';
import { shortcuts } from './keyboard';

const Keys = () => (
  <>
    <div class="shortcuts">
      {shortcuts.map(([about, byKey]) => (
        <>
          <span>
            {Object.keys(byKey).map((key) => (
              <kbd>{key}</kbd>
            ))}
          </span>
          <span>{about}</span>
        </>
      ))}
    </div>
    <p>On the waveforms: the wheel zooms and a drag pans. A click sets cursor A, and Shift-click sets B.</p>
  </>
);

const Scenario = ({ text, copied }: { text: string; copied: boolean }) => (
  <>
    <p>
      {copied ? 'It is on the clipboard.' : 'The browser refused to copy it.'} Save it beside the board or the
      firmware, and run it with vitest.
    </p>
    <pre tabIndex={0}>{text}</pre>
  </>
);

const open = (element: HTMLDialogElement | null) => element?.showModal();

/** The one dialog: the list of keys, or a scenario. */
export function Sheet() {
  const shown = sheet.value;
  if (!shown) return null;
  const close = () => (sheet.value = undefined);
  return (
    <dialog ref={open} onClose={close}>
      <header>
        <h2>{shown.kind === 'keys' ? 'Keys' : 'Scenario'}</h2>
        {shown.kind === 'scenario' && (
          <button onClick={() => download('.workbench.test.ts', shown.text)}>Save</button>
        )}
        <button onClick={close}>Close</button>
      </header>
      {shown.kind === 'keys' ? <Keys /> : <Scenario {...shown} />}
    </dialog>
  );
}
