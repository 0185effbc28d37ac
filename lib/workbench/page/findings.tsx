import { signal } from '@preact/signals';
import type { ComponentChildren } from 'preact';
import { counted } from '../../kernel/counted';
import { formatTime, type Time } from '../../kernel/time';
import type { ChipHistory, DecoderState, Findings as Found, LatencyState } from '../protocol';
import { board, live, send, state } from './store';
import { pointAt } from './waves/viewport';
import { Panel, Tabs } from './widgets';

const MOST_BARS = 32;
const tab = signal<'Activity' | 'Diagnostics' | undefined>(undefined);
const explained = signal('');

function goTo(time: Time, length?: Time): void {
  pointAt(time, length);
  void send({ type: 'seek', time });
}

function Histogram({ bins }: Pick<LatencyState, 'bins'>) {
  const most = bins[bins.length - 1].cycles;
  const least = most - bins[0].cycles < MOST_BARS ? Math.max(0, most - MOST_BARS + 1) : bins[0].cycles;
  const width = Math.ceil((most - least + 1) / MOST_BARS);
  const bars = Array.from({ length: Math.floor((most - least) / width) + 1 }, (_, n) => {
    const from = least + n * width;
    const own = bins.filter(({ cycles }) => cycles >= from && cycles < from + width);
    const count = own.reduce((sum, bin) => sum + bin.count, 0);
    const cycles = width === 1 ? from : `${from} to ${from + width - 1}`;
    return { count, cycles, at: own.findLast(({ at }) => at !== undefined)?.at };
  });
  const highest = Math.max(...bars.map(({ count }) => count));
  return (
    <div class="histogram">
      <div class="bars">
        {bars.map(({ count, cycles, at }) => {
          const title = `${cycles} cycles: ${counted(count, 'request')}`;
          const height = count === 0 ? 0 : `${Math.max(6, (100 * count) / highest)}%`;
          const onClick = () => at !== undefined && goTo(at);
          return (
            <button title={title} aria-label={title} disabled={at === undefined} onClick={onClick}>
              <span style={{ height }} />
            </button>
          );
        })}
      </div>
      <div class="axis">
        <span>{least}</span>
        <span>{most} cycles</span>
      </div>
    </div>
  );
}

function Latency(latency: LatencyState) {
  const { name, time, lost, requests, withdrawn, bins, worst } = latency;
  const figures = Object.entries({ min: time.min, median: time.p50, max: time.max });
  const explain = (at: Time, duration: Time) => {
    explained.value = name;
    goTo(at, duration);
  };
  return (
    <div class="latency" role="group" aria-label={name}>
      <div class="title">
        <b>{name}</b>
        <span>{counted(requests, 'request')}</span>
        {lost > 0 && (
          <span class="bad" title="Further events, which came while the flag was still set">
            {lost} more lost
          </span>
        )}
        {worst ? (
          <button
            class="link"
            title="Go to it, and tell why"
            onClick={() => explain(worst.at, worst.duration)}
          >
            Longest wait
          </button>
        ) : (
          <span>none taken</span>
        )}
      </div>
      {bins.length > 0 && (
        <>
          <div class="figures">
            {figures.map(([what, value]) => (
              <>
                <span>{what}</span>
                <span class="mono">{formatTime(value)}</span>
              </>
            ))}
          </div>
          <Histogram bins={bins} />
        </>
      )}
      {withdrawn > 0 && (
        <p class="remark">{counted(withdrawn, 'request')} ended without a run of the handler.</p>
      )}
      {worst && (explained.value === name || bins.length === 0 || !live) && (
        <p class="explanation">{worst.explanation}</p>
      )}
    </div>
  );
}

const Diagnostic = ({ code, timeNs, path, message }: Found['diagnostics'][number]) => (
  <button class="diagnostic" title="Go to this time" onClick={() => goTo(timeNs)}>
    <div class="title">
      <b>{code}</b>
      <span>{path}</span>
      <span class="mono">{formatTime(timeNs)}</span>
    </div>
    {message}
  </button>
);

const TimeLink = ({ time }: { time: Time }) => (
  <button class="link mono" title="Go to this time" onClick={() => goTo(time)}>
    {formatTime(time)}
  </button>
);

interface FindingProps {
  /** The pin, chip or decoder that it is about. */
  subject: string;
  topic: string;
  summary: ComponentChildren;
  children: ComponentChildren;
}

const Finding = ({ subject, topic, summary, children }: FindingProps) => (
  <div class="finding" role="group" aria-label={`${subject} ${topic}`}>
    <div class="title">
      <b>{subject}</b>
      {summary}
    </div>
    {children}
  </div>
);

const Occurrence = ({ what, first, last }: { what: string; first: Time; last?: Time }) => (
  <div class="occurrence">
    <span>{what}</span>
    <span class="times">
      <TimeLink time={first} />
      {last !== undefined && (
        <>
          {' '}
          to <TimeLink time={last} />
        </>
      )}
    </span>
  </div>
);

function Shortfall({ path, changes, lastChange, phrases }: Found['shortfalls'][number]) {
  const summary =
    changes > 0 ? (
      <>
        <span>drove {counted(changes, 'change')}</span>
        <TimeLink time={lastChange} />
      </>
    ) : (
      <span>drove one level</span>
    );
  return (
    <Finding subject={path} topic="output" summary={summary}>
      {phrases.map((phrase) => (
        <p class="remark">{phrase}</p>
      ))}
    </Finding>
  );
}

function History({ path, resets, wakeUps }: ChipHistory) {
  const rows = (noun: string, tally: ChipHistory['resets']) =>
    tally.map(([what, { count, first, last }]) => (
      <Occurrence
        what={`${counted(count, noun)}: ${what}`}
        first={first}
        last={count > 1 ? last : undefined}
      />
    ));
  return (
    <Finding subject={path} topic="resets and wake-ups" summary={<span>resets and wake-ups</span>}>
      {rows('reset', resets)}
      {rows('wake-up', wakeUps)}
    </Finding>
  );
}

function Decoder({ name, transactionCount, faultCount, faults }: DecoderState) {
  const summary = (
    <>
      <span>{counted(transactionCount, 'transaction')}</span>
      <span class={faultCount > 0 ? 'bad' : undefined}>{counted(faultCount, 'fault')}</span>
    </>
  );
  return (
    <Finding subject={name} topic="faults" summary={summary}>
      {faults.map(({ timeNs, message }) => (
        <Occurrence what={message} first={timeNs} />
      ))}
      {faultCount > faults.length && (
        <p class="remark">And {counted(faultCount - faults.length, 'more fault')}, not listed.</p>
      )}
    </Finding>
  );
}

function Activity({ since, shortfalls, histories, decoders, latencies }: Found) {
  const from = since > 0 ? ` since ${formatTime(since)}` : '';
  const timed = board.value?.chips.some(({ offers }) => offers.latency);
  const none = timed ? 'No interrupt has been requested' : 'There is nothing to report';
  const quiet = timed ? latencies.length === 0 : shortfalls.length === 0;
  const eventful = histories.filter(({ resets, wakeUps }) => resets.length + wakeUps.length > 0);
  return (
    <>
      {eventful.map((history) => (
        <History key={history.path} {...history} />
      ))}
      {decoders.map((decoder) => (
        <Decoder key={decoder.name} {...decoder} />
      ))}
      {latencies.map((latency) => (
        <Latency key={latency.name} {...latency} />
      ))}
      {shortfalls.map((shortfall) => (
        <Shortfall key={shortfall.path} {...shortfall} />
      ))}
      {quiet && <p class="empty">{`${none}${from}.`}</p>}
    </>
  );
}

const Diagnostics = ({ diagnostics, unlistedDiagnostics }: Found) => (
  <>
    {diagnostics.map((diagnostic) => (
      <Diagnostic {...diagnostic} />
    ))}
    {diagnostics.length === 0 && <p class="empty">No diagnostics.</p>}
    {unlistedDiagnostics > 0 && (
      <p class="empty">And {counted(unlistedDiagnostics, 'more diagnostic')}, not listed.</p>
    )}
  </>
);

export function Findings() {
  const found = state.value;
  if (!found) return null;
  const count = found.diagnostics.length + found.unlistedDiagnostics;
  const shown = tab.value ?? (count > 0 && found.latencies.length === 0 ? 'Diagnostics' : 'Activity');
  const badge = (name: string) => name === 'Diagnostics' && count > 0 && <span class="badge">{count}</span>;
  const tabs = (
    <Tabs
      names={['Activity', 'Diagnostics']}
      chosen={shown}
      onChoose={(name) => (tab.value = name)}
      badge={badge}
    />
  );
  return (
    <Panel name="Findings" tools={tabs}>
      <div class="content">{shown === 'Activity' ? <Activity {...found} /> : <Diagnostics {...found} />}</div>
    </Panel>
  );
}
