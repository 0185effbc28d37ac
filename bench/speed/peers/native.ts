import { execFileSync, spawnSync } from 'node:child_process';
import type { Sample } from '../sample';

export const OUTPUT_FOLDER = 'out/bench';

const PEERS = {
  simavr: { compiler: 'gcc', source: 'simavr.c', debian: 'libsimavr-dev', flags: ['-lsimavr'] },
  SystemC: { compiler: 'g++', source: 'systemc.cpp', debian: 'libsystemc-dev', flags: ['-lsystemc'] },
};

export type NativePeer = keyof typeof PEERS;

export const binaryOf = (peer: NativePeer): string => `${OUTPUT_FOLDER}/${peer}`;

/** Compiles the peers' programs, and gives the peers that this machine lacks. */
export function buildNativePeers(): NativePeer[] {
  return (Object.keys(PEERS) as NativePeer[]).filter((peer) => {
    const { compiler, source, debian, flags } = PEERS[peer];
    const build = spawnSync(compiler, ['-O2', `bench/speed/peers/${source}`, '-o', binaryOf(peer), ...flags]);
    if (build.status !== 0) console.log(`Skipping ${peer}: it needs ${compiler} and the package ${debian}.`);
    return build.status !== 0;
  });
}

export function systemC(work: 'ripple' | 'ping-pong'): Sample {
  const env = { ...process.env, SYSTEMC_DISABLE_COPYRIGHT_MESSAGE: '1' };
  return JSON.parse(execFileSync(binaryOf('SystemC'), [work], { env }).toString()) as Sample;
}
