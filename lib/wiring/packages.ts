import { targetsOf } from '../chip/target';
import type { Scope } from '../kernel/scope';
import { modulesOf, pinsOf } from '../net/netlist';
import { Pin } from '../net/pin';

/** A module that is drawn as one part, with all that is inside it. */
export interface Package {
  readonly module: Scope;
  readonly isProcessor: boolean;
  /** Its own pins, and then those of the modules inside it. */
  readonly pins: readonly Pin[];
  /** The pins that it offers to a board, with their names. The rest are inner nodes. */
  readonly leads: ReadonlyMap<Pin, string>;
}

const pinsWithin = (module: Scope) => [module, ...module.descendants()].flatMap(pinsOf);

/** Calls no getter, since one may make a pin. */
const fieldsOf = (holder: unknown): [name: string, value: unknown][] =>
  Object.entries(Object.getOwnPropertyDescriptors(Object(holder))).map(([name, { value }]) => [name, value]);

/** The pins in a module's fields and in its `pins`, alone or in arrays, by the names that they have there. */
function listedPins(module: Scope): Map<Pin, string> {
  const fields = fieldsOf(module).filter(([name]) => name !== 'ownPins');
  const inside = new Set(pinsWithin(module));
  const listed = new Map<Pin, string>();
  const list = (value: unknown, name: string, index: number | '' = '') => {
    if (!(value instanceof Pin) || !inside.has(value) || listed.has(value)) return;
    listed.set(value, value.owner === module ? value.name : `${name}${index}`);
  };
  for (const [name, value] of [...fieldsOf(fields.find(([name]) => name === 'pins')?.[1]), ...fields]) {
    if (Array.isArray(value)) value.forEach((each, index) => list(each, name, index));
    else list(value, name);
  }
  return listed;
}

function packageOf(module: Scope, isProcessor: boolean, pins: readonly Pin[]): Package {
  const listed = listedPins(module);
  const isInnerNode = ({ owner, options }: Pin) => owner !== module || (options.optional && options.passive);
  const leads = pins.filter((pin) => listed.has(pin) || !isInnerNode(pin));
  const named = leads.map((pin): [Pin, string] => [pin, listed.get(pin) ?? pin.name]);
  return { module, isProcessor, pins, leads: new Map(named) };
}

/**
 * A module that offers pins is one part. One that only groups others is opened, and so is one with a processor
 * inside it.
 */
export function packagesOf(board: Scope): Package[] {
  const processors = new Set<Scope>(targetsOf(board).map(({ chip }) => chip));
  const unpack = (module: Scope): Package[] => {
    const whole = packageOf(module, processors.has(module), pinsWithin(module));
    const own = pinsOf(module);
    const isGroup = whole.pins.length > 0 && own.length === 0 && whole.leads.size === 0;
    const holdsProcessor = module.descendants().some((inner) => processors.has(inner));
    if (whole.isProcessor || !(isGroup || holdsProcessor)) return [whole];
    return [...(own.length > 0 ? [packageOf(module, false, own)] : []), ...modulesOf(module).flatMap(unpack)];
  };
  return modulesOf(board).flatMap(unpack);
}
