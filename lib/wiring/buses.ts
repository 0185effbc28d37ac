import type { Net, Netlist, PartPin } from './netlist';

const NARROWEST_LOGIC_BUS = 4;
const NARROWEST_ANALOG_BUS = 2;

type End = readonly [part: number, pin: PartPin];

/** Whether two names differ only by one in the number that they end with. */
function areNeighbours(one: string, other: string): boolean {
  const [first, second] = [one, other].map((name) => /^(.*\D)(\d+)$/s.exec(name));
  return !!first && !!second && first[1] === second[1] && Math.abs(+first[2] - +second[2]) === 1;
}

/** Whether a net runs beside another, from the next pin of each of the same parts. */
const runsBeside = (ends: readonly End[], others: readonly End[]) =>
  ends.length === others.length &&
  ends.every(([part, { name }], n) => part === others[n][0] && areNeighbours(name, others[n][1].name));

const isPlain = ({ isNamed, railVolts, attachments }: Net) =>
  !isNamed && railVolts === undefined && attachments.length === 0;

function numbersOf(pins: readonly PartPin[]): string | undefined {
  const numbers = pins.map(({ number }) => Number(number));
  if (numbers.some(Number.isNaN)) return undefined;
  const continues = (n: number) => Math.abs(numbers[n] - numbers[n - 1]) === 1;
  const words = numbers.map((number, n) => {
    if (!continues(n)) return `${n > 0 ? ', ' : ''}${number}`;
    return continues(n + 1) ? '' : `–${number}`;
  });
  return words.join('');
}

/** Makes one net and one pin of each run such as `SEG0` to `SEG11`. A bus takes the index of its first net. */
export function bundleBuses({ parts, nets }: Netlist): Netlist {
  const ends = nets.map((): End[] => []);
  parts.forEach(({ pins }, part) => pins.forEach((pin) => ends[pin.net].push([part, pin])));
  const fits = (net: number) =>
    isPlain(nets[net]) && ends[net].length > 1 && ends[net].every(([part]) => !parts[part].symbol);

  const runs: number[][] = [];
  nets.forEach((_, net) => {
    if (!fits(net)) return;
    const run = runs.at(-1);
    if (run && runsBeside(ends[net], ends[run[run.length - 1]])) run.push(net);
    else runs.push([net]);
  });

  const bundled = [...nets];
  const replacements = new Map<PartPin, PartPin[]>();
  for (const members of runs) {
    const [first] = members;
    if (members.length < (nets[first].isAnalog ? NARROWEST_ANALOG_BUS : NARROWEST_LOGIC_BUS)) continue;
    const lastLabel = nets[members[members.length - 1]].label.replace(/^.*\./s, '');
    bundled[first] = { ...nets[first], label: `${nets[first].label}–${lastLabel}`, members };
    ends[first].forEach((_, end) => {
      const pins = members.map((net) => ends[net][end][1]);
      const name = `${pins[0].name}–${pins[pins.length - 1].name}`;
      pins.forEach((pin, n) =>
        replacements.set(pin, n ? [] : [{ name, number: numbersOf(pins), net: first }]),
      );
    });
  }
  return {
    parts: parts.map((part) => ({ ...part, pins: part.pins.flatMap((pin) => replacements.get(pin) ?? pin) })),
    nets: bundled,
  };
}
