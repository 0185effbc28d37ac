import { Complex } from './complex';
import { Curve, FLOATING, type Span } from './curve';
import type { Form } from './equations';
import { zeroVector } from './matrix';
import { Displacement } from './motion';
import type { Movement } from './sources';
import type { Topology } from './topology';
import { GROUND } from './tree';

/** A source that is on the move, and where its value lies among the inputs. */
export interface MovingInput extends Movement {
  readonly slot: number;
}

export const NOTHING_MOVES: readonly MovingInput[] = [];
const STILL = new Displacement();

/** Every voltage and current of an island from one change to the next. A curve is made when it is first asked for. */
export class Solution {
  private readonly inputs: readonly number[];
  private readonly displacement: Displacement;
  private readonly floating: readonly number[];
  private readonly curves: (Curve | undefined)[];

  /** An island that is `passive` has nothing but its rails and drivers to feed it, and no inductors. */
  constructor(
    readonly span: Span,
    readonly topology: Topology,
    inputs: number[],
    private readonly moving: readonly MovingInput[],
    passive: boolean,
  ) {
    const { network, motions } = topology;
    const consistent = network.consistent(inputs);
    this.inputs = consistent === inputs ? inputs.slice() : consistent;
    this.floating = topology.floating;
    this.curves = new Array(topology.outputCount);
    this.displacement =
      motions.length + moving.length === 0 ? STILL : passive ? this.decay() : this.respond();
  }

  /** How long its curves hold at most. */
  get horizon(): number {
    return this.displacement.horizon;
  }

  get moves(): boolean {
    return this.displacement.shapes.length > 0;
  }

  /** As the node's pins see it. */
  shown(node: number): Curve {
    return this.floating[node] === GROUND ? this.curve(node) : FLOATING;
  }

  /** Within a floating group, from its leader. */
  voltage(terminal: number): Curve {
    return this.curve(terminal);
  }

  current(link: number): Curve {
    return this.curve(this.topology.currentIndex(link));
  }

  across(link: number): Curve {
    return this.curve(this.topology.acrossIndex(link));
  }

  control(link: number): Curve {
    return this.curve(this.topology.controlIndex(link));
  }

  private curve(index: number): Curve {
    return (this.curves[index] ??= this.makeCurve(index));
  }

  private makeCurve(index: number): Curve {
    const { topology, displacement, moving, span } = this;
    const output = topology.output(index);
    const initial = output.form.at(this.inputs);
    if (displacement === STILL) return new Curve(initial, span);
    const sizes = displacement.sizesFor(topology.sharesOf(output));
    for (let k = 0; k < moving.length; k++) {
      const { re, im } = directEffect(output.form, moving[k]);
      sizes[2 * k] += re;
      sizes[2 * k + 1] += im;
    }
    for (let k = 0; k < sizes.length; k++)
      if (sizes[k] !== 0) return new Curve(initial, span, displacement.shapes, sizes);
    return new Curve(initial, span);
  }

  /** Going by the d.c. solution keeps final values exact, however rounding has treated the slow rates. */
  private decay(): Displacement {
    const { topology, inputs } = this;
    const distances = zeroVector(topology.settled.length);
    topology.findDistances(inputs, distances);
    return topology.decay.from(distances);
  }

  private respond(): Displacement {
    const { topology, inputs, moving } = this;
    const forms = topology.network.slopes;
    const slopes = zeroVector(forms.length);
    for (let k = 0; k < forms.length; k++) slopes[k] = forms[k].cleanAt(inputs);
    const displacement = new Displacement();
    const pushes = moving.map((input) => {
      displacement.shapes.push(input.shape);
      const push = { shape: input.shape, re: slopes.slice(), im: slopes.slice() };
      for (let k = 0; k < forms.length; k++)
        ({ re: push.re[k], im: push.im[k] } = directEffect(forms[k], input));
      return push;
    });
    for (const motion of topology.motions) motion.respond(slopes, pushes, displacement);
    return displacement;
  }
}

/** The factor of a source's shape in a form, which may hold the source's derivatives too. */
function directEffect(form: Form, { slot, shape, size }: MovingInput): Complex {
  const { re, im } = shape.rate;
  const [first, second] = [form.gainOf(slot + 1), form.gainOf(slot + 2)];
  return size.times(
    new Complex(
      form.gainOf(slot) + first * re + second * (re * re - im * im),
      first * im + 2 * second * re * im,
    ),
  );
}
