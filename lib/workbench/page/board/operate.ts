import type { PartControl } from '../../../part/view';
import type { ControlCommand, Reply } from '../../protocol';

export interface ControlProps<Kind = PartControl['kind']> {
  control: PartControl & { kind: Kind };
  /** Sends what the user did. It gives undefined if that was refused. */
  operate: (value?: ControlCommand['value']) => Promise<Reply | undefined>;
}
