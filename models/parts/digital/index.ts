export type { UartTerminalOptions } from './uart-frame';
export { UartTerminal } from './uart-terminal';
