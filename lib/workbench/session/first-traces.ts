import { hasOnlyVolts, type Target } from '../../chip/target';
import { MHz } from '../../kernel/time';
import { isWaveform } from '../../net/drive';
import { namedNets, netNameOf } from '../../net/net-names';
import { netOf, pinsOf } from '../../net/netlist';
import type { Pin } from '../../net/pin';
import type { Simulation } from '../../net/simulation';
import { Capacitance } from '../../net/solver/elements';
import { traceChannels, voltsNameOf } from '../../trace/channels';
import { idOf, lanesOf } from './channels';
import { portsOf } from './ports';

const MOST_FIRST_TRACES = 16;
/** A waveform with more steps than this is a chip's clock, and would soon crowd out all other changes. */
const FASTEST_STEPS = MHz(1);

const waveformsOn = (pin: Pin) =>
  netOf(pin).flatMap(({ source }) => (source && isWaveform(source) ? source : []));
const holdsCharge = (pin: Pin) =>
  netOf(pin).some(({ elements }) => elements.some((element) => element instanceof Capacitance));

/** It can drive an analog waveform, and its net has a load for one, as an LCD's has. Each step would be an event. */
const feedsAnalogLoad = (pin: Pin) =>
  pin.options.analogName !== undefined && netOf(pin).some((other) => other !== pin && hasOnlyVolts(other));
const carriesClock = (pin: Pin) => waveformsOn(pin).some(({ clock }) => clock.frequency > FASTEST_STEPS);

const voltsOf = (pin: Pin) => pin.owner.pathOf(voltsNameOf(pin));

/** The channels of a pin's level and of its voltage, or those of its net if that has a name. */
function idsOf(pin: Pin): [level: string, volts: string] {
  const name = netNameOf(pin);
  if (name === undefined) return [pin.path, voltsOf(pin)];
  return [name, hasOnlyVolts(namedNets(pin.owner).get(name) ?? pin) ? name : `${name}_volts`];
}

const channelsFor = (pin: Pin) => idsOf(pin).slice(0, holdsCharge(pin) || hasOnlyVolts(pin) ? 2 : 1);
const isCheap = (pin: Pin) => !(netOf(pin).some(hasOnlyVolts) && waveformsOn(pin).length > 0);

/** Those among `known` that show the net of a pin. Between passive parts a level means little, so that is a voltage. */
export function channelsForNet(pin: Pin, known: ReadonlyMap<string, unknown>): string[] {
  const isPassive = netOf(pin).every(({ options, owner }) => options.passive || owner === owner.root);
  const ids = isPassive || netOf(pin).some(hasOnlyVolts) ? idsOf(pin).slice(1) : channelsFor(pin);
  // A name that was given while the board ran has no channel.
  const found = ids.filter((id) => known.has(id));
  return found.length > 0 ? found : [pin.path].filter((id) => known.has(id));
}

/** The channels that would each show a pin's level, the best first. */
export const levelChannelsOf = (pin: Pin): string[] => [
  idsOf(pin)[0],
  pin.path,
  ...netOf(pin).map(({ path }) => path),
];

/** The unwired port pins that can show both levels unaided. */
export const sparePinsOf = (target: Target): Pin[] =>
  portsOf(target)
    .flat()
    .filter((pin) => !pin.connected && !pin.options.openDrain && netNameOf(pin) === undefined);

/** One pin of each net that is not among those of `shown`. */
function onePerNet(pins: readonly Pin[], shown: readonly Pin[]): Pin[] {
  const nets = new Set(shown.map(({ net }) => net));
  return pins.filter(({ net }) => !nets.has(net) && nets.add(net));
}

/** The processors' wired pins, the voltages that capacitors hold elsewhere, and the vectors but for those of inner blocks. */
function aroundProcessors(sim: Simulation, targets: readonly Target[], wired: readonly Pin[]): string[] {
  const logicPins = new Set(targets.flatMap((target) => target.logicPins));
  const own = wired.filter((pin) => logicPins.has(pin) && !feedsAnalogLoad(pin) && !carriesClock(pin));
  const charged = onePerNet(
    wired,
    targets.flatMap(({ pins }) => pins),
  ).filter(holdsCharge);
  const inside = new Set(targets.flatMap(({ chip }) => chip.descendants()));
  const vectors = traceChannels(sim).filter(({ kind, owner }) => kind === 'vector' && !inside.has(owner));
  const pins = own.length > 0 ? own : targets.flatMap(sparePinsOf);
  return [...pins.flatMap(channelsFor), ...charged.map((pin) => idsOf(pin)[1]), ...vectors.map(idOf)];
}

/** Each wired net, or each pin if there is none, and then the signals. */
function withoutProcessors(sim: Simulation, pins: readonly Pin[], wired: readonly Pin[]): string[] {
  const shown = onePerNet(wired.length > 0 ? wired : pins, []).filter(isCheap);
  const ofPins = new Set(pins.flatMap((pin) => [pin.path, voltsOf(pin), ...idsOf(pin)]));
  const signals = traceChannels(sim)
    .map(idOf)
    .filter((id) => !ofPins.has(id));
  return [...shown.flatMap(channelsFor), ...signals];
}

/** The channels that are worth showing before the user has chosen, judged by the wiring alone. */
export function firstTraces(sim: Simulation, targets: readonly Target[]): string[] {
  const pins = sim.descendants().flatMap(pinsOf);
  const isRail = ({ net }: Pin) => net === sim.ground.net || net === sim.vcc.net;
  const wired = pins.filter((pin) => pin.connected && !isRail(pin));
  const chosen =
    targets.length > 0 ? aroundProcessors(sim, targets, wired) : withoutProcessors(sim, pins, wired);
  const named = [...namedNets(sim).values()]
    .filter((pin) => pins.includes(pin) && !isRail(pin) && isCheap(pin) && !carriesClock(pin))
    .filter((pin) => !netOf(pin).some(feedsAnalogLoad))
    .flatMap(channelsFor);
  return [...new Set([...lanesOf(sim, targets).map(idOf), ...named, ...chosen])].slice(0, MOST_FIRST_TRACES);
}
