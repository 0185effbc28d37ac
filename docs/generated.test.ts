import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { hex, ms, Simulation } from 'pinwave';
import { assemble, MB89950 } from 'pinwave/mb89950';
import { PARTS } from '../models/mb89950/variants';
import { idleChip } from '../tools/docs/idle-chip';
import { generate, PAGE_NAMES, pathOf } from '../tools/docs/pages';

const textOf = (page) => readFileSync(pathOf(page), 'utf8');

/** The rows of a page's tables, as their cells without code marks and links. */
const rowsOf = (page) =>
  textOf(page)
    .replace(/\[([^\]]*)\]\([^)]*\)/g, '$1')
    .replaceAll('`', '')
    .match(/^\|.*\|$/gm)
    .map((row) =>
      row
        .slice(1, -1)
        .split('|')
        .map((cell) => cell.trim()),
    );

test.each(PAGE_NAMES)('docs/reference/%s.md is what `npm run docs` writes', async (name) => {
  expect(textOf(name)).toBe(await generate(name));
});

test.each([
  ['SMC1', '00000-00'],
  ['SRC', '--011000'],
  ['SSD', '00100-1X'],
  ['SMC2', '--1-0-00'],
  ['ILR1', '11111111'],
])('registers.md gives %s the documented reset value %s', (name, value) => {
  expect(rowsOf('registers').find((row) => row[1] === name)[2]).toBe(value);
});

test.each([
  ['16', '17', 'P41'],
  ['49', '50', 'SEG19'],
  ['56', '57', 'VCC'],
  ['64', '1', 'SEG5'],
])('pinout.md has the documented numbers %s and %s for %s', (...cells) => {
  expect(rowsOf('pinout').map((row) => row.slice(0, 3))).toContainEqual(cells);
});

test.each(Object.entries(PARTS))('chip.md has the memory map of the %s', (part, { rom, ram }) => {
  const row = rowsOf('chip').find(([names]) => names.split(', ').includes(part));
  const ranges = [rom, ram].map(({ start, end }) => `${hex(start)}-${hex(end - 1)}`);
  expect(row.slice(1, 3).map((cell) => cell.split(' ')[0])).toEqual(ranges);
});

describe('instructions.md', () => {
  const FLAGS = [0x80, 8, 4, 2, 1];
  const WORDS = [0x0000, 0x0001, 0x7f7f, 0x8080, 0xffff];
  const STATES = WORDS.flatMap((a) =>
    WORDS.flatMap((other) => [0x30, 0x31, 0xbf].map((ps) => ({ a, other, ps }))),
  );
  const DATA = 0xa0;

  const listed = rowsOf('instructions')
    .filter((row) => row.length === 7 && /^[0-9A-F]{2}\b/.test(row[1]))
    .flatMap(([form, opcodes, bytes, cycles, , flags, operation]) =>
      Array.from({ length: opcodes.includes('-') ? 8 : 1 }, (_, n) => ({
        opcode: hex(parseInt(opcodes, 16) + n, 2),
        form,
        n,
        claims: {
          bytes: Number(bytes),
          cycles: Number(cycles),
          flags,
          changesT: /TL? ←|↔ T/.test(operation),
        },
      })),
    );

  /** Runs the form with `a` in A, `other` in T and in memory, and constants made of them. Jumps lead to the next trial. */
  function trial(form, n, { a, other, ps }, index) {
    const next = `next${index}`;
    const statement = form
      .replace(/^(JMP|CALL) ext|rel/, (_, jump = '') => `${jump} ${next}`)
      .replace(/\bext/, `E:${DATA}`)
      .replace('dir', DATA)
      .replace('off', 0)
      .replace('d8', (a ^ other) & 0xff)
      .replace('d16', other)
      .replace(/(?<=R)i|(?<=:)b|vct/, n);
    const pointer = /JMP @A|XCHW A,PC/.test(form) ? next : form.includes('@A') ? DATA : a;
    return [
      `MOVW SP,#170H | MOVW A,#${next} | PUSHW A | MOVW A,#${other} ${form === 'RETI' ? '| PUSHW A' : ''}`,
      `MOVW ${DATA},A | MOV 100H+${n},A | MOVW A,#${ps} | MOVW PS,A`,
      `MOVW IX,#${pointer} | MOVW A,IX | MOVW IX,#${DATA} | MOVW EP,#${DATA}`,
      `subject${index}: ${statement} | ${next}:`,
    ].join('|');
  }

  async function execute(form, n) {
    const trials = STATES.map((state, index) => trial(form, n, state, index));
    const source = `ORG 0E000H | reset: ${trials.join('|')} | done: JMP done | called: RET
      ORG ${0xffc0 + 2 * n} | DW called | END reset`;
    const firmware = assemble(source.replaceAll('|', '\n'));
    const sim = new Simulation();
    const mcu = new MB89950(sim, 'mcu', { firmware, powerOnReset: false });
    const subjects = new Set(STATES.map((_, index) => firmware.symbols.get(`subject${index}`)));
    const runs = [];
    let before;
    sim.on(mcu.cpu.step$, ({ pc, cycles }) => {
      const after = { ...mcu.cpu.registers };
      if (subjects.has(pc)) runs.push({ before, after, cycles });
      before = after;
    });
    await sim.until(mcu.reaches('done'), { within: ms(10) });
    const [start, end] = ['subject0', 'next0'].map((label) => firmware.symbols.get(label));
    return { runs, code: mcu.dump(start, end - start) };
  }

  function effectOn(flag, runs) {
    if (runs.every(({ before, after }) => (before.ps & flag) === (after.ps & flag))) return '-';
    const values = new Set(runs.map(({ after }) => (after.ps & flag ? '1' : '0')));
    return values.size > 1 ? '+' : [...values][0];
  }

  test('lists every opcode but 44H, once', () => {
    const all = Array.from({ length: 256 }, (_, opcode) => hex(opcode, 2));
    expect(listed.map(({ opcode }) => opcode).sort()).toEqual(all.filter((opcode) => opcode !== '44'));
  });

  test.each(listed)('$opcode, $form, runs as its row says', async ({ opcode, form, n, claims }) => {
    const { runs, code } = await execute(form, n);
    expect(runs).toHaveLength(STATES.length);
    expect(hex(code[0], 2)).toBe(opcode);
    expect(new Set(runs.map(({ cycles }) => cycles))).toEqual(new Set([claims.cycles]));
    expect(code.length).toBe(claims.bytes);
    expect(FLAGS.map((flag) => effectOn(flag, runs)).join('')).toBe(claims.flags);
    expect(runs.some(({ before, after }) => before.t !== after.t)).toBe(claims.changesT);
  });
});

describe('vectors.md', () => {
  /** The interrupts that are pending once these bits, and no others, are set in a register. */
  async function requestsOf(index, names) {
    const chip = idleChip();
    await chip.sim.run(ms(60));
    for (const [name, field] of Object.entries(chip.registers[index].fields))
      field.set(Number(names.includes(name)));
    await chip.sim.run(0);
    return Object.values(chip.interrupts).flatMap(({ name, pending }) => (pending.value ? [name] : []));
  }

  test('lists each pair of a flag and an enable bit that makes a request', async () => {
    const found = [];
    for (const [index, { declaration }] of idleChip().registers.entries()) {
      const bitsWith = (...modes) =>
        Object.entries(declaration.fields).flatMap(([name, { access = 'read-write', width = 1 }]) =>
          width === 1 && modes.includes(access) ? [name] : [],
        );
      for (const flag of bitsWith('flag', 'read-only'))
        for (const enable of bitsWith('read-write'))
          for (const source of await requestsOf(index, [flag, enable]))
            found.push([source, declaration.name, flag, enable]);
    }
    const rows = rowsOf('vectors').filter((row) => row.length === 6);
    expect(
      rows
        .slice(2)
        .map((row) => row.slice(0, 4))
        .sort(),
    ).toEqual(found.sort());
  });

  test('has a program that counts two edges and toggles P40 at each', async () => {
    const [, source] = textOf('vectors').match(/```asm\n(.*?)```/s);
    const sim = new Simulation();
    const mcu = new MB89950(sim, 'mcu', { firmware: assemble(source), pullUps: ['P46'], fill: 'random' });
    await sim.run(ms(60));
    const { a, t, sp } = mcu.cpu.registers;
    const levels = [];
    for (const output of [0, 'z', 0]) {
      sim.drive(mcu.pins.P46, output);
      await sim.run(ms(10));
      levels.push(mcu.pins.P40.level);
    }
    expect(levels).toEqual([1, 1, 0]);
    expect(mcu.peek('presses')).toBe(2);
    expect(mcu.cpu.registers).toMatchObject({ a, t, sp });
    expect(sim.diagnostics).toEqual([]);
  });
});
