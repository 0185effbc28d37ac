import { Module, ms, ns, Simulation, type ReadonlySignal, type Scope, type SimEvent } from 'pinwave';
import { secondsFor, verify, type Sample } from './sample';

const STAGES = 20;
const HALF_PERIOD = ns(5);

class Stage extends Module {
  readonly q = this.signal('q', false);
  activations = 0;

  constructor(parent: Scope, name: string, input: ReadonlySignal<boolean>) {
    super(parent, name);
    this.on(input.fall$, () => {
      this.activations++;
      this.q.write(!this.q.value);
    });
  }
}

export async function rippleCounter(): Promise<Sample> {
  const sim = new Simulation();
  const clock = sim.signal('clock', false);
  const toggle = sim.timer(() => {
    clock.write(!clock.value);
    toggle.after(HALF_PERIOD);
  });
  toggle.after(HALF_PERIOD);
  const stages: Stage[] = [];
  while (stages.length < STAGES)
    stages.push(new Stage(sim, `stage${stages.length}`, stages.at(-1)?.q ?? clock));
  const activations = () => stages.reduce((sum, stage) => sum + stage.activations, 0);

  for (let piece = 0; piece < 10; piece++) await sim.run(ms(1));
  const before = activations();
  const seconds = await secondsFor(() => sim.run(ms(30)));
  const count = stages.reduce((sum, { q }, bit) => sum + (q.value ? 2 ** bit : 0), 0);
  verify("The counter's value", count, (sim.now() / (2 * HALF_PERIOD)) % 2 ** STAGES);
  return { work: activations() - before, seconds };
}

/** Each round is three activations: the server wakes from its wait and from the answer, the other from the call. */
export async function pingPong(): Promise<Sample> {
  const sim = new Simulation();
  const [ping, pong] = [sim.event('ping'), sim.event('pong')];
  const heard = (event: SimEvent) => sim.waitFor(event.event$);
  let activations = 0;
  sim.spawn(async () => {
    for (; ; activations += 2) {
      await sim.wait(ns(10));
      ping.notify();
      await heard(pong);
    }
  });
  sim.spawn(async () => {
    for (; ; activations++) {
      await heard(ping);
      pong.notify();
    }
  });

  await sim.run(ms(0.5));
  const before = activations;
  const seconds = await secondsFor(() => sim.run(ms(2)));
  verify('The number of activations', activations, (3 * sim.now()) / 10);
  return { work: activations - before, seconds };
}
