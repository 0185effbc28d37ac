import { BIPOLAR_DEFAULTS, JUNCTION_DEFAULTS, MOSFET_DEFAULTS, type MosfetModel } from '../../devices';
import { readControl } from './controlled';
import type { ElementCard } from './element-card';
import { curve, pairsOf, scaled, voltageBetween } from './formula';
import { findModel, ModelCard } from './model-card';
import { LEAK_OHMS } from './netlist';
import { parseNumber } from './numbers';

/** The area and the count. `OFF` only guides SPICE's search for the operating point. */
function sizeOf(card: ElementCard): number {
  if (card.flag('off')) card.warn('not simulated: off');
  if (card.named.has('ic')) card.words.length = 0;
  const area = card.option('area') ?? (card.words.length > 0 ? card.number('its area') : 1);
  return area * card.multiplier();
}

function checkLevel(model: ModelCard, approximated: readonly number[] = []): void {
  const level = model.take('level') ?? 1;
  if (approximated.includes(level)) model.warn(`level ${level} is simulated as level 1`);
  else if (level !== 1) model.refuse(`level ${level} cannot be simulated, only level 1`);
}

/** LTspice's diode of straight lines. */
function addIdealDiode(card: ElementCard, model: ModelCard, nodes: string[], size: number): void {
  const [on = 1, off = LEAK_OHMS, forward = 0, reverse] = ['ron', 'roff', 'vfwd', 'vrev'].map((name) =>
    model.take(name),
  );
  const breakdownOhms = model.take('rrev') ?? on;
  if (!(Math.min(on, off, breakdownOhms) > 0 && forward + (reverse ?? Infinity) > 0)) {
    model.refuse('Ron, Roff, Rrev and Vrev must be above 0');
  }
  const blocking =
    reverse === undefined
      ? [forward - 1, (forward - 1) / off]
      : [-reverse - 1, -reverse / off - 1 / breakdownOhms, -reverse, -reverse / off];
  const points = pairsOf([...blocking, forward, forward / off, forward + 1, forward / off + 1 / on]);
  card.add(nodes, {
    kind: 'current',
    value: scaled(curve(voltageBetween(nodes[0], nodes[1]), points), size),
  });
}

export function readDiode(card: ElementCard): void {
  const nodes = card.nodes('anode', 'cathode');
  const model = new ModelCard(card, ['d']);
  checkLevel(model, [3]);
  const size = sizeOf(card);
  if (['ron', 'roff', 'vfwd', 'vrev'].some((name) => model.has(name)))
    addIdealDiode(card, model, nodes, size);
  else {
    const [cjo, vj, m] = ['cj', 'pb', 'mj'].map((synonym) => model.take(synonym));
    const given = model.takeAll(JUNCTION_DEFAULTS);
    card.add(nodes, { kind: 'junction', model: { cjo, vj, m, ...given, area: size * (given.area ?? 1) } });
  }
  model.finish();
}

/** Whether the next word is one more node, and the model's name comes after it. */
function hasFourthNode({ words: [next, after], instance }: ElementCard): boolean {
  if (after === undefined || findModel(instance, next)) return false;
  return findModel(instance, after) !== undefined || next === '0' || parseNumber(after) === undefined;
}

export function readBipolar(card: ElementCard): void {
  const nodes = card.nodes('collector', 'base', 'emitter');
  // Only a capacitance leads to the substrate, and the model is warned of if it has one.
  if (hasFourthNode(card)) card.words.shift();
  const model = new ModelCard(card, ['npn', 'pnp']);
  checkLevel(model);
  const type = model.type === 'npn' ? 'npn' : 'pnp';
  card.add(nodes, {
    kind: 'bipolar',
    model: { type, ...model.takeAll(BIPOLAR_DEFAULTS), area: sizeOf(card) },
  });
  model.finish();
}

/** A power MOSFET is a level-1 one of unit size, whose bulk is its source. */
function powerMosfet(model: ModelCard): MosfetModel {
  const [cgso, least = 0, most = 0, cbd, pb, mj] = ['cgs', 'cgdmin', 'cgdmax', 'cjo', 'vj', 'm'].map((name) =>
    model.take(name),
  );
  // Here it is only a label for choosing the part.
  model.take('ron');
  const type = model.flags.includes('pchan') ? 'pmos' : 'nmos';
  return {
    type,
    kp: 1,
    cgso,
    cgdo: (least + most) / 2,
    cbd,
    pb,
    mj,
    ...model.takeAll(MOSFET_DEFAULTS),
    w: 1,
    l: 1,
  };
}

export function readMosfet(card: ElementCard): void {
  const [drain, gate, source] = card.nodes('drain', 'gate', 'source');
  const [bulk] = hasFourthNode(card) ? card.nodes('bulk') : [source];
  const model = new ModelCard(card, ['nmos', 'pmos', 'vdmos']);
  checkLevel(model, [2, 3]);
  if (card.flag('off')) card.warn('not simulated: off');
  if (card.named.has('ic')) card.words.length = 0;
  const given: MosfetModel =
    model.type === 'vdmos'
      ? powerMosfet(model)
      : { type: model.type === 'nmos' ? 'nmos' : 'pmos', ...model.takeAll(MOSFET_DEFAULTS) };
  const count = card.multiplier();
  const { w, l, rd, rs, cbd, cbs } = { ...MOSFET_DEFAULTS, ...given };
  const size = { w: (card.option('w') ?? w) * count, l: card.option('l') ?? l };
  const inParallel = count !== 1 && {
    rd: rd / count,
    rs: rs / count,
    cbd: cbd * count || 0,
    cbs: cbs * count,
  };
  card.add([drain, gate, source, bulk], { kind: 'mosfet', model: { ...given, ...size, ...inParallel } });
  model.finish();
}

/** S and W. */
export function readSwitch(card: ElementCard): void {
  const unit = card.card.key[0] === 's' ? 'v' : 'i';
  const nodes = card.nodes('first', 'second');
  const control = readControl(card, unit === 'v' ? 'voltage' : 'current');
  const model = new ModelCard(card, unit === 'v' ? ['sw', 'vswitch'] : ['csw', 'iswitch']);
  const isPspice = model.type.endsWith('switch') && !model.has(`${unit}t`);
  const [onOhms = 1, offOhms = isPspice ? 1e6 : LEAK_OHMS] = [model.take('ron'), model.take('roff')];
  if (onOhms < 0 || offOhms < 0) model.refuse('Ron and Roff must be 0 or more');

  const [on = unit === 'v' ? 1 : 1e-3, off = 0] = isPspice
    ? [model.take(`${unit}on`), model.take(`${unit}off`)]
    : [];
  const [threshold, hysteresis] = isPspice
    ? [(on + off) / 2, -Math.abs(on - off) / 2]
    : [model.take(`${unit}t`) ?? 0, model.take(`${unit}h`) ?? 0];
  if (hysteresis < 0) model.warn(`the switch changes at once at ${threshold}, and not gradually`);
  const [sense, margin] = [on < off ? -1 : 1, Math.max(hysteresis, 0)];
  const levels = { on: sense * threshold + margin, off: sense * threshold - margin };
  const initiallyClosed = !card.flag('off') && card.flag('on');
  card.add(nodes, {
    kind: 'switch',
    control: scaled(control, sense),
    ...levels,
    onOhms,
    offOhms,
    initiallyClosed,
  });
  model.finish();
}
