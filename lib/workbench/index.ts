export type { PartControl, PartView } from './part-view';
