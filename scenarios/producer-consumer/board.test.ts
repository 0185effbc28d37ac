import { filter } from 'rxjs';
import { expect, test } from 'vitest';
import { ms, Simulation, us } from 'pinwave';
import producerConsumer from './board';

test('a slow consumer holds the producer back, and loses nothing', async () => {
  const sim = new Simulation();
  const { fifo, producer, consumer } = producerConsumer(sim);

  // The eleventh character fits once the consumer has taken its seventh.
  await sim.until(producer.done.rise$, { within: ms(1) });
  expect([sim.now(), fifo.length, consumer.text.value]).toEqual([us(60), 4, 'Hello,']);

  await sim.until(consumer.text.value$.pipe(filter((text) => text === 'Hello, pins')), { within: ms(1) });
  expect(sim.now()).toBe(us(110));
});
