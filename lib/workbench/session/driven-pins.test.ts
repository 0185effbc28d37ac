import { nameNet, pullUp } from 'pinwave';
import { expect, test } from 'vitest';
import { boardWith, debug } from './test-kit/debugging';

async function open() {
  const user = await debug((sim) => {
    const { pins } = boardWith('main: NOP\nnext: JMP main')(sim);
    sim.connect(pins.P30, pins.P31, pullUp(4700));
    nameNet(pins.P30, 'SDA');
  });
  await user.runTo('next');
  function drive(name, value) {
    const { controls, ports } = user.state().parts[0].view;
    const control = controls.length + ports.flat().findIndex((pin) => pin.name === name);
    return user.command('control', { part: 'mcu', control, value });
  }
  return { ...user, drive, tracks: () => user.session.update().tracks };
}

test('a pin that is driven joins the traces from then on, and stays after going back', async () => {
  const { command, drive, runTo, state, tracks } = await open();
  const { time } = state();
  await drive('P00', 'high');
  await runTo('main');
  await drive('P00', 'low');
  // JMP takes 3 cycles of 800 ns.
  const track = { id: 'mcu.P00', gaps: [time, 2400], values: [1, 0] };
  expect(tracks().at(-1)).toMatchObject(track);
  await command('seek', { time: 0 });
  expect(tracks().at(-1)).toMatchObject(track);
});

test('a net is traced once, under its name, whichever of its pins is driven', async () => {
  const { command, drive, tracks } = await open();
  await command('trace', { id: 'SDA', shown: false });
  await drive('P31', 'low');
  await drive('P30', 'low');
  expect(tracks().map(({ id }) => id)).toEqual(['mcu.mode', 'mcu.handler', 'SDA']);
});
