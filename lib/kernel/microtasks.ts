/**
 * Resolves once every promise callback that can run has run, so that woken processes have reached their
 * next wait however deeply their async calls nest.
 */
export function drainMicrotasks(): Promise<void> {
  return new Promise((resolve) => {
    // Node runs ticks that a microtask has queued only after the last microtask; a browser needs a task.
    if (typeof globalThis.process?.nextTick === 'function') queueTick(resolve);
    else queueTask(resolve);
  });
}

const resolved = Promise.resolve();

function queueTick(callback: () => void): void {
  void resolved.then(() => globalThis.process.nextTick(callback));
}

function queueTask(callback: () => void): void {
  const { port1, port2 } = new MessageChannel();
  port1.onmessage = () => {
    port1.close();
    callback();
  };
  port2.postMessage(undefined);
}
