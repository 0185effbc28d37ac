import { declareDiagnostic } from './diagnostic-kinds';
import { queueJob } from './event-loop';
import { RANK } from './kernel';
import type { RootScope } from './root-scope';
import type { Scope } from './scope';
import { Timer } from './timer';

const FOREIGN_AWAIT = declareDiagnostic({
  code: 'foreign-await',
  source: 'Kernel',
  cause: "A spawned thread or an async handler awaits something other than the simulation's own waits",
  effect:
    'Simulated time continues meanwhile. The diagnostic is withdrawn if the simulation itself settles the promise',
});
const FOREIGN_MESSAGE =
  'A thread awaits something that is not a wait of the simulation, such as a timeout or a file. ' +
  'Simulated time does not stop for it';

/** How many rounds of promise callbacks are traced back to the thread that caused them. */
const MOST_ROUNDS = 32;

/** A `wait`, `waitFor`, `until` or `run` that has not ended. */
export interface Wait {
  /** What ends it. Its rank tells a thread's wait from the scenario's. */
  readonly timer: Timer;
  /** Such as `for a rise of clk`. */
  readonly awaited: string;
  /** Resolves or rejects its promise. */
  settle(): void;
  /** Its place among the open waits. */
  slot: number;
  account: Account | undefined;
}

/** Threads that cannot be told apart, and their waits. With fewer waits than threads, one awaits something else. */
class Account {
  threads = 0;
  waits = 0;
  mostSpare = 0;
  /** Each takes back a diagnostic. */
  doubts: (() => void)[] = [];
  private mergedInto: Account | undefined = undefined;

  constructor(public owner: Scope) {}

  get spare(): number {
    return this.waits - this.threads;
  }

  get current(): Account {
    let account = this.mergedInto ?? this;
    while (account.mergedInto) account = account.mergedInto;
    if (account !== this) this.mergedInto = account;
    return account;
  }

  absorb(other: Account): void {
    if (other.threads > 0 && other.owner !== this.owner) {
      this.owner = this.threads === 0 ? other.owner : this.owner.root;
    }
    this.threads += other.threads;
    this.waits += other.waits;
    this.doubts = this.doubts.concat(other.doubts);
    other.mergedInto = this;
  }
}

/**
 * Keeps async code in step with simulated time: spawned threads, and handlers that return a promise. The kernel
 * cannot see what a thread awaits, so it keeps account of the waits that each one opens.
 */
export class AsyncThreads {
  /** Who has control: the kernel, the promise callbacks that it waits for, or the rest of the program. */
  phase: 'events' | 'callbacks' | 'outside' = 'outside';
  private readonly open: Wait[] = [];
  private readonly turn: Timer;
  private live = 0;
  private readonly unclaimed: Wait[] = [];
  /** Since the last review: the accounts whose threads have run, and those of them that still lack a wait. */
  private woken: Account[] = [];
  private lacking = 0;
  private entangled = false;
  private readonly strays = new Set<Account>();

  constructor(private readonly root: RootScope) {
    this.turn = new Timer(root, () => (root.kernel.yielding = true), RANK.thread);
  }

  get hasStrays(): boolean {
    return this.strays.size > 0;
  }

  /** What threads wait for. */
  get blocked(): { owner: Scope; awaited: string }[] {
    return this.open
      .filter(({ timer }) => timer.rank === RANK.thread)
      .map(({ timer, awaited }) => ({ owner: timer.owner, awaited }));
  }

  /** Lets promise callbacks run in this instant, together with its threads. */
  requestTurn(): void {
    if (!this.turn.pending) this.turn.after(0);
  }

  spawn(owner: Scope, process: () => Promise<unknown>): void {
    const start = () => {
      this.root.kernel.yielding = true;
      this.claim(new Account(this.root));
      this.trace(this.admit(owner, Promise.resolve().then(process)));
    };
    new Timer(owner, start, RANK.thread).after(0);
  }

  /** Takes what a handler has returned. A promise is a thread that has already begun. */
  watch(owner: Scope, result: object | null): void {
    if (result === null || !('then' in result) || typeof result.then !== 'function') return;
    const account = this.admit(owner, Promise.resolve(result));
    this.requestTurn();
    if (this.phase === 'events') {
      this.claim(account);
      this.trace(account);
    } else {
      // Its callbacks mingle with those of the code that set it off.
      this.entangled = true;
      this.woken.push(account);
    }
  }

  beginWait(wait: Wait): void {
    wait.slot = this.open.push(wait) - 1;
    if (this.phase !== 'outside') this.unclaimed.push(wait);
    else if (wait.timer.rank === RANK.thread) for (const stray of this.strays) stray.doubts = [];
  }

  /** Settles the wait's promise. The kernel then hands over to whoever awaits it. */
  endWait(wait: Wait): void {
    this.root.kernel.yielding = true;
    const last = this.open.pop() as Wait;
    if (last !== wait) this.open[(last.slot = wait.slot)] = last;
    if (this.unclaimed.length > 0) this.claim(new Account(this.root));
    const account = wait.account?.current;
    if (account) account.waits--;
    wait.settle();
    if (this.live === 0) return;
    const next = this.root.kernel.queue.first;
    const alone =
      this.woken.length === 0 && !(next?.time === wait.timer.time && next.rank === wait.timer.rank);
    if (alone && account) this.woken.push(account);
    else this.trace(account ?? new Account(this.root));
  }

  /** Once all promise callbacks have run: every thread should be in a wait again, or have ended. */
  review(): void {
    const { woken } = this;
    if (this.unclaimed.length > 0 || this.entangled) {
      if (woken.length === 0) woken.push(new Account(this.root));
      const all = woken[0].current;
      for (const account of woken) this.merge(all, account.current);
      this.claim(all);
    }
    this.woken = [];
    this.lacking = 0;
    this.entangled = false;
    for (const account of woken) this.judge(account.current);
    this.root.kernel.attentive = this.hasStrays ? this : undefined;
  }

  private admit(owner: Scope, thread: Promise<unknown>): Account {
    const account = new Account(owner);
    account.threads++;
    this.live++;
    const end = () => {
      const { current } = account;
      current.threads--;
      this.live--;
      // Woken by the world outside: the doubt was right.
      if (this.phase === 'outside') current.doubts = [];
      if (this.strays.has(current)) this.woken.push(current);
    };
    thread.then(end, (error: unknown) => {
      owner.fail(error);
      end();
    });
    return account;
  }

  /**
   * Callbacks run first in, first out, so a marker that is queued behind a thread's callbacks, and queues itself
   * again, stays behind all that follow from them: the waits opened just before it are that thread's.
   */
  private trace(account: Account): void {
    this.woken.push(account);
    this.lacking++;
    let lacks = true;
    let rounds = 0;
    const marker = () => {
      this.claim(account);
      if (lacks && account.spare >= 0) {
        lacks = false;
        this.lacking--;
      }
      if (this.lacking > 0 && ++rounds < MOST_ROUNDS) queueJob(marker);
    };
    queueJob(marker);
  }

  private claim(account: Account): void {
    for (let wait = this.unclaimed.pop(); wait; wait = this.unclaimed.pop()) {
      wait.account = account;
      account.waits++;
    }
  }

  private merge(account: Account, other: Account): void {
    if (other === account) return;
    account.absorb(other);
    if (this.strays.delete(other)) this.strays.add(account);
  }

  private judge(account: Account): void {
    if (account.spare > account.mostSpare) {
      account.mostSpare = account.spare;
      // A wait too many is the sign that a stray thread has been woken by the simulation.
      if (this.root.kernel.rank < RANK.scenario)
        for (const stray of [...this.strays]) this.merge(account, stray);
    }
    if (account.spare >= 0) {
      if (this.hasStrays && this.strays.delete(account))
        for (const withdraw of account.doubts.splice(0)) withdraw();
    } else if (!this.strays.has(account)) {
      this.strays.add(account);
      account.doubts.push(this.root.log.doubt(account.owner, FOREIGN_AWAIT, FOREIGN_MESSAGE));
    }
  }
}
