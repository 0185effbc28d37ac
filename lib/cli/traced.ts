import { targetsOf } from '../chip/target';
import { printable } from '../firmware/text';
import { PinwaveError } from '../kernel/errors';
import { nearestName } from '../kernel/spelling';
import type { Pin } from '../net/pin';
import type { Simulation } from '../net/simulation';
import { traceChannels, type TraceChannel } from '../trace/channels';
import { variableChannel } from '../workbench/session/variable-channel';
import { variableNamesOf } from '../workbench/session/variables';

function withHint(error: PinwaveError, sim: Simulation, name: string): PinwaveError {
  const meant = error.message.endsWith('?')
    ? undefined
    : nearestName(name, targetsOf(sim).flatMap(variableNamesOf));
  return meant ? new PinwaveError(`${error.message}; did you mean the variable ${printable(meant)}?`) : error;
}

/** What `--trace` names: paths, the bare names of `pins`, and failing those the variables of the firmware. */
export function tracedChannels(
  sim: Simulation,
  pins: readonly Pin[],
  names: readonly string[],
): TraceChannel[] {
  const only: (Pin | string)[] = [];
  const variables = new Map<string, TraceChannel>();
  for (const name of names) {
    const item = pins.find((pin) => pin.name === name) ?? name;
    try {
      traceChannels(sim, { only: [item] });
      only.push(item);
    } catch (error) {
      if (!(error instanceof PinwaveError)) throw error;
      const variable = variableChannel(targetsOf(sim), name);
      if (!variable) throw withHint(error, sim, name);
      variables.set(variable.id, variable);
    }
  }
  return [...traceChannels(sim, { only }), ...variables.values()];
}
