import { hostBoard } from '../../workbench/server/host';
import { adapters } from './adapters';
import { loadSource } from './source';

await hostBoard(loadSource, adapters);
