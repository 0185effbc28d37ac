import { targetsOf, type Target } from '../../chip/target';
import { plainCopy } from '../../measure/plain-data';
import { decodersOf, type ProtocolDecoder } from '../../measure/protocol-decoder';
import { summariesOf } from '../../part/summary';
import { shortenPaths } from '../terminal';
import type { Outcome } from './outcome';

/** A count that the model does not keep is null. */
function stateOf(target: Target | undefined) {
  if (!target) return { instructions: 0, cycles: 0, cpu: null };
  const { instructions = null, cycles = null } = target.counts;
  const registers = Object.entries(target.registerValues()).map(([name, value]) => [
    name,
    typeof value === 'object' ? Array.from(value) : value,
  ]);
  return { instructions, cycles, cpu: Object.fromEntries(registers) };
}

const resultsOf = ({ transactionCount, faultCount, transactions, faults }: ProtocolDecoder) =>
  plainCopy({ transactionCount, faultCount, transactions, faults });

/** A user's decoder may keep words of more than 53 bits. */
const withBigints = (_key: string, value: unknown) => (typeof value === 'bigint' ? String(value) : value);

const ifAtLeast = (least: number, entries: [path: string, value: unknown][]) =>
  entries.length >= least ? Object.fromEntries(entries) : undefined;

/** Scripts depend on this form. A run that never began has it too, with nothing in it but the error. */
export function jsonOf({ sim, target, dumps = [], failure }: Partial<Outcome>): string {
  const chips = sim ? targetsOf(sim) : [];
  const displays = sim ? summariesOf(sim).filter(({ display }) => display !== undefined) : [];
  const result = {
    timeNs: sim?.now() ?? 0,
    ...stateOf(target),
    dumps,
    diagnostics: (sim?.diagnostics ?? []).map(({ code, timeNs, message }) => ({
      code,
      timeNs,
      message: shortenPaths(message),
    })),
    droppedDiagnostics: sim?.droppedDiagnostics || undefined,
    displays: ifAtLeast(
      1,
      displays.map(({ part, display }) => [part.path, display]),
    ),
    decoders: ifAtLeast(
      1,
      (sim ? decodersOf(sim) : []).map((decoder) => [decoder.name, resultsOf(decoder)]),
    ),
    chips: ifAtLeast(
      2,
      chips.map((chip) => [chip.path, stateOf(chip)]),
    ),
    error: failure && shortenPaths(failure),
  };
  const json = JSON.stringify(result, withBigints);
  // JSON leaves DEL and the C1 controls as they are, and terminals obey them.
  return `${json.replace(/\p{Cc}/gu, (control) => `\\u00${control.charCodeAt(0).toString(16)}`)}\n`;
}
