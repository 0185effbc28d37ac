export * from './firmware';
export { PinwaveError } from './kernel/errors';
