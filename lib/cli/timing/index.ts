export { addLatencyCommand } from './latency';
export { addProfileCommand } from './profile';
