import { formatTime, type Pin, type Spread } from 'pinwave';
import type { PinActivity, PinHistory } from './pin-activity';
import type { Rhythm } from './rhythms';
import { besideNames, counted, countedUntil } from './wording';

function widths(level: string, { count, min, max }: Spread): string[] {
  if (count === 0) return [];
  return [`${level} for ${formatTime(min)}${min === max ? '' : ` to ${formatTime(max)}`}`];
}

function rhythmLine({ start, runs, periods, length, high }: Rhythm): string {
  const rate = `${formatTime(length / periods)} (${Number(((1e9 * periods) / length).toPrecision(6))} Hz)`;
  const duty = Number(((100 * high) / length).toFixed(1));
  const breaks = runs > 1 ? `, in ${counted(runs, 'run')}` : '';
  return `from ${formatTime(start)}: ${counted(periods, 'period')} of ${rate}, duty ${duty} %${breaks}`;
}

const levelOf = ({ volts, level }: Pin) =>
  Number.isNaN(volts) ? 'floating' : { 0: 'low', 1: 'high', x: 'between levels' }[level];

function linesOf([first, ...joined]: readonly PinHistory[]): string[] {
  const { pin, wave, lastEdge, isRegular, rhythms, otherRuns } = first;
  const pulses = [...widths('high', wave.high), ...widths('low', wave.low)];
  return [
    `${countedUntil(wave.edges, 'edge', lastEdge)}; now ${levelOf(pin)}`,
    ...(joined.length > 0 ? [`wired to ${joined.map(({ pin }) => pin.path).join(', ')}`] : []),
    ...(pulses.length > 0 && !isRegular ? [pulses.join(', ')] : []),
    ...rhythms.map(rhythmLine),
    ...(otherRuns > 0 ? [`and ${counted(otherRuns, 'shorter steady run')}`] : []),
  ];
}

/** Pins on one net are told once, unless their thresholds or a fault made them see different edges. */
export function pinLines(activities: readonly PinActivity[]): string[] {
  const nets: PinHistory[][] = [];
  for (const history of activities.map((activity) => activity.finish())) {
    const { pin, wave } = history;
    if (wave.edges === 0) continue;
    const net = nets.find(([first]) => first.pin.net === pin.net && first.wave.edges === wave.edges);
    if (net) net.push(history);
    else nets.push([history]);
  }
  return besideNames(nets.map((net) => [net[0].pin.path, linesOf(net)]));
}
