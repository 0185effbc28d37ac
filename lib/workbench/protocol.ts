import type { Diagnostic } from '../kernel/diagnostics';
import type { Time } from '../kernel/time';
import type { Occurrences } from '../measure/chip-events';
import type { Shortfall } from '../measure/pin-output';
import type { ProtocolFault } from '../measure/protocol-decoder';
import type { PartView } from '../part/view';
import type { Netlist, NetlistReadings } from '../wiring/netlist';
import type { ChipInfo, ChipState, DebugCommand, StepCommand } from './debug-protocol';
import type { TrackChunk, TrackKind, TrackMark } from './track';

// What passes between a session and its page. All of it survives JSON.

export interface BoardWiring {
  readonly netlist: Netlist;
  /** For each net, the channels that trace it. */
  readonly channels: readonly (readonly string[])[];
}

export interface WiringState extends NetlistReadings {
  /** Present while the wiring differs from the one that the board was built with. */
  readonly rewired?: BoardWiring;
}

/** What does not change while a board runs. */
export interface BoardInfo {
  readonly name: string;
  readonly channels: readonly { readonly id: string; readonly kind: TrackKind }[];
  readonly chips: readonly ChipInfo[];
  readonly wiring: BoardWiring;
}

export interface LatencyState {
  readonly name: string;
  readonly lost: number;
  /** All that rose, and those of them that fell before their handler began. */
  readonly requests: number;
  readonly withdrawn: number;
  /** Of the requests that were taken, in nanoseconds. */
  readonly time: { readonly count: number; readonly min: number; readonly p50: number; readonly max: number };
  /** `at` is the time of one request that waited so many cycles. */
  readonly bins: readonly { readonly cycles: number; readonly count: number; readonly at?: Time }[];
  readonly worst?: { readonly at: Time; readonly duration: Time; readonly explanation: string };
}

export interface ChipHistory {
  readonly path: string;
  /** By cause, and by source and mode. */
  readonly resets: readonly (readonly [string, Occurrences])[];
  readonly wakeUps: readonly (readonly [string, Occurrences])[];
}

export interface DecoderState {
  readonly name: string;
  readonly transactionCount: number;
  readonly faultCount: number;
  /** The first few that differ. */
  readonly faults: readonly ProtocolFault[];
}

export interface Findings {
  /** Where the board's own function left the time. Only diagnostics are known from before. */
  readonly since: Time;
  /** The pins whose nets did not follow them. */
  readonly shortfalls: readonly (Shortfall & { readonly path: string })[];
  readonly histories: readonly ChipHistory[];
  readonly decoders: readonly DecoderState[];
  /** How many more there were, with those that the simulation's own log has dropped. */
  readonly unlistedDiagnostics: number;
  readonly diagnostics: readonly Diagnostic[];
  readonly latencies: readonly LatencyState[];
}

/** What the board shows at one moment. */
export interface Readings {
  readonly parts: readonly { readonly path: string; readonly view: PartView }[];
  readonly wiring: WiringState;
}

export interface BoardState extends Readings, Findings {
  readonly time: Time;
  /** How far the recording goes. After a step back it is later than `time`. */
  readonly end: Time;
  readonly activity: 'paused' | 'running' | 'replaying';
  readonly flatOut: boolean;
  /** Why it stopped, or how it is getting on. */
  readonly note: string;
  /** The chip whose breakpoint or watchpoint ended the last run, and when. */
  readonly stoppedBy?: { readonly chip: number; readonly time: Time };
  readonly error?: string;
  readonly chips: readonly ChipState[];
}

/** What a page already has. */
export interface Seen {
  readonly load?: string;
  readonly revision?: number;
  readonly tracks: readonly TrackMark[];
}

export interface Update {
  /** Differs each time that the board is loaded. */
  readonly load: string;
  readonly revision: number;
  readonly board?: BoardInfo;
  readonly state?: BoardState;
  readonly tracks: readonly TrackChunk[];
  /** Why there is no board. */
  readonly failure?: string;
}

export interface ControlCommand {
  readonly type: 'control';
  readonly part: string;
  readonly control: number;
  readonly value?: boolean | number | string;
}

export type Command =
  | { readonly type: 'run' | 'pause' | 'reset' | 'scenario' | 'vcd' }
  | { readonly type: 'speed'; readonly flatOut: boolean }
  | { readonly type: 'seek'; readonly time: Time }
  | { readonly type: 'trace'; readonly id: string; readonly shown: boolean }
  | ControlCommand
  | StepCommand
  | DebugCommand;

export interface Reply {
  /** A scenario, a VCD file, the full name of a new trace, or a warning about a breakpoint. */
  readonly text?: string;
  readonly error?: string;
}
