import { formatTime, netNameOf, type Pin, type Spread } from 'pinwave';
import { counted } from '../../kernel/counted';
import type { Shortfall } from '../../measure/pin-output';
import type { PinActivity, PinHistory, Timing } from './pin-activity';
import type { PulseTrain } from './pulse-trains';
import { besideNames, countedUntil } from './wording';

function widths(level: string, { count, min, max }: Spread): string[] {
  if (count === 0) return [];
  return [`${level} for ${formatTime(min)}${min === max ? '' : ` to ${formatTime(max)}`}`];
}

function trainLine({ start, runs, periods, length, high }: PulseTrain): string {
  const rate = `${formatTime(length / periods)} (${Number(((1e9 * periods) / length).toPrecision(6))} Hz)`;
  const duty = Number(((100 * high) / length).toFixed(1));
  const breaks = runs > 1 ? `, in ${counted(runs, 'run')}` : '';
  return `from ${formatTime(start)}: ${counted(periods, 'period')} of ${rate}, duty ${duty} %${breaks}`;
}

const levelOf = ({ volts, level }: Pin) =>
  Number.isNaN(volts) ? 'floating' : { 0: 'low', 1: 'high', x: 'between levels' }[level];

function timingLines({ wave, isRegular, trains, otherRuns }: Timing): string[] {
  const pulses = [...widths('high', wave.high), ...widths('low', wave.low)];
  return [
    ...(pulses.length > 0 && !isRegular ? [pulses.join(', ')] : []),
    ...trains.map(trainLine),
    ...(otherRuns > 0 ? [`and ${counted(otherRuns, 'shorter steady run')}`] : []),
  ];
}

const drivenPhrase = ({ changes, lastChange }: Shortfall) =>
  changes === 0 ? 'drove one level' : `drove ${countedUntil(changes, 'change', lastChange)}`;

/** If the net missed most of what the pin drove, the count and the timing are those of the drive. */
function linesOf([{ pin, sensed, driven, shortfall }, ...joined]: readonly PinHistory[]): string[] {
  const edges = countedUntil(sensed.wave.edges, 'edge', sensed.lastEdge);
  const now = `now ${levelOf(pin)}`;
  const wires = joined.length > 0 ? [`wired to ${joined.map(({ pin }) => pin.path).join(', ')}`] : [];
  if (shortfall && sensed.wave.edges <= shortfall.changes / 2) {
    return [
      `${drivenPhrase(shortfall)}; ${now}`,
      ...shortfall.phrases,
      ...wires,
      ...timingLines(driven).map((line) => `as driven, ${line}`),
      ...(sensed.wave.edges > 1 ? [`the net had ${edges}`] : []),
    ];
  }
  return [
    `${edges}; ${now}`,
    ...wires,
    ...timingLines(sensed),
    ...(shortfall ? [drivenPhrase(shortfall), ...shortfall.phrases] : []),
  ];
}

function titleOf(pin: Pin): string {
  const name = netNameOf(pin);
  return name === undefined ? pin.path : `${name} (${pin.path})`;
}

/** Pins on one net are told once, unless they saw different edges, or the net did not follow one of them. */
export function pinLines(activities: readonly PinActivity[]): string[] {
  const nets: PinHistory[][] = [];
  for (const history of activities.map((activity) => activity.finish())) {
    const { pin, sensed, shortfall } = history;
    if (sensed.wave.edges === 0 && !shortfall) continue;
    const net = nets.find(
      ([first]) => first.pin.net === pin.net && first.sensed.wave.edges === sensed.wave.edges,
    );
    if (net && !shortfall) net.push(history);
    else nets.push([history]);
  }
  return besideNames(nets.map((net) => [titleOf(net[0].pin), linesOf(net)]));
}
