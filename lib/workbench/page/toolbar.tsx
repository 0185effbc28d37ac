import { computed } from '@preact/signals';
import { isC } from '../debug-protocol';
import * as act from './actions';
import { formatClock } from './format';
import { board, chipInfo, live, state } from './store';
import { Icon, Toggle } from './widgets';

const Logo = () => (
  <svg class="logo" viewBox="0 0 24 16">
    <path d="M1 13h5V3h6v10h5V3h6" />
  </svg>
);

const hasC = computed(() => chipInfo.value?.listing.some(({ heading, text }) => heading && isC(text)));

function Steps({ stuck }: { stuck: boolean }) {
  const noSteps = !chipInfo.value?.offers.steps;
  const disabled = stuck || noSteps;
  return (
    <div class="segments steps">
      <button onClick={act.stepBack} disabled={noSteps} title="One instruction back (,)">
        <Icon name="back" />
        Back
      </button>
      <button onClick={act.step} disabled={disabled} title="One instruction (.)">
        <Icon name="step" />
        Step
      </button>
      {hasC.value && (
        <button onClick={act.stepInto} disabled={disabled} title="To the next line, or into a call (I)">
          <Icon name="into" />
          Into
        </button>
      )}
      <button
        onClick={act.stepOver}
        disabled={disabled}
        title="To the next line, over calls and interrupts (O)"
      >
        <Icon name="over" />
        Over
      </button>
      <button onClick={act.stepOut} disabled={disabled} title="Until this routine or handler returns (U)">
        <Icon name="out" />
        Out
      </button>
    </div>
  );
}

function Transport() {
  const { activity = 'paused', flatOut = false, error } = state.value ?? {};
  const paused = activity === 'paused';
  const stuck = !state.value || error !== undefined;
  return (
    <div class="transport">
      <button class="primary" onClick={act.runOrPause} disabled={stuck && paused} title="Space">
        <Icon name={paused ? 'run' : 'pause'} />
        {paused ? 'Run' : 'Pause'}
      </button>
      <Steps stuck={stuck} />
      <button onClick={act.reset} title="Start again from time 0 (R)">
        <Icon name="reset" />
        Reset
      </button>
      <div class="segments">
        <Toggle pressed={!flatOut} onClick={() => act.setFlatOut(false)}>
          Real time
        </Toggle>
        <Toggle pressed={flatOut} onClick={() => act.setFlatOut(true)}>
          Flat out
        </Toggle>
      </div>
    </div>
  );
}

function Readout() {
  if (!state.value) return <div class="readout" />;
  const { time, end, activity, note, error } = state.value;
  const resting = !live ? 'Report' : time < end ? 'Paused in the past' : 'Paused';
  const status = error === undefined ? note || resting : 'Failed';
  return (
    <div class="readout">
      <span class="clock" role="timer">
        {formatClock(time)}
        <span class="unit"> s</span>
      </span>
      <span class={`status ${error === undefined ? activity : 'failed'}`} title={status}>
        {status}
      </span>
    </div>
  );
}

export function Toolbar() {
  const name = board.value?.name ?? 'Pinwave';
  return (
    <header class="toolbar">
      <Logo />
      <h1 title={name}>{name}</h1>
      {live && <Transport />}
      <Readout />
      {live && (
        <button onClick={act.copyScenario} disabled={!state.value} title="C">
          Copy as scenario
        </button>
      )}
      <button onClick={act.switchTheme} aria-label="Light or dark" title="Light or dark (T)">
        <Icon name="theme" />
      </button>
      <button onClick={act.showKeys} aria-label="Keys" title="Keys (?)">
        ?
      </button>
    </header>
  );
}
