import { kHz, ms, nameNet, pullDown, pullUp, type Simulation } from 'pinwave';
import { loadFirmware, MB89950 } from 'pinwave/mb89950';
import { Eeprom24C02, Fault, I2cDecoder, KeyMatrix, Led, LogicGate } from 'pinwave/parts';

/** A keypad, a 24C02 that holds the code 1234, and a bolt that is drawn while P40 is high. */
export async function keypadLock(sim: Simulation) {
  const firmware = await loadFirmware(new URL('lock.asm', import.meta.url));
  // A ceramic resonator starts in 3.3 ms; a quick tap would be over before a crystal's 52 ms.
  const mcu = new MB89950(sim, 'mcu', { firmware, stabilisation: 'short' });
  const { P00, P01, P02, P03, P10, P11, P12, P30, P31, P40: bolt, P46 } = mcu.pins;
  sim.connect(bolt, pullDown(100_000)); // Keeps the door shut during a reset.
  nameNet(bolt, 'BOLT');
  const unlocked = new Led(sim, 'unlocked', { fullAmperes: 0.001 });
  sim.connect(unlocked.pins.anode, bolt);
  sim.connect(unlocked.pins.cathode, pullDown(2700));

  const keypad = new KeyMatrix(sim, 'keypad', { keys: ['123', '456', '789', '*0#'], bounce: ms(2) });
  const noKey = new LogicGate(sim, 'noKey', { type: 'and', inputs: 3 });
  sim.connectBus(keypad.pins.rows, [P00, P01, P02, P03]);
  [P10, P11, P12].forEach((pin, n) =>
    sim.connect(pin, keypad.pins.columns[n], noKey.pins.in[n], pullUp(47_000)),
  );
  sim.connect(noKey.pins.out, P46);
  nameNet(P46, 'nKEY');

  const contents = [...'1234'].map((digit) => digit.charCodeAt(0));
  const eeprom = new Eeprom24C02(sim, 'eeprom', { contents });
  sim.connect(P30, eeprom.pins.SDA, pullUp(4700));
  sim.connect(P31, eeprom.pins.SCL, pullUp(4700));
  nameNet(P30, 'SDA');
  nameNet(P31, 'SCL');
  const i2c = new I2cDecoder({ SDA: P30, SCL: P31 }, { maxFrequency: kHz(100) });
  const fault = new Fault(sim, 'fault', { at: eeprom.pins.SDA });
  return { mcu, keypad, eeprom, i2c, fault, bolt, unlocked };
}

/** A visitor types the code while SDA is stuck high, and again once the watchdog has bitten. */
export default async function board(sim: Simulation) {
  const parts = await keypadLock(sim);
  const typeCode = async () => {
    for (const key of '1234#') {
      await sim.wait(ms(50));
      parts.keypad.press(key);
      await sim.wait(ms(50));
      parts.keypad.release(key);
    }
  };
  sim.spawn(async () => {
    parts.fault.stick(1);
    await typeCode();
    await sim.wait(ms(1000));
    parts.fault.clear();
    await typeCode();
  });
  return parts;
}
