import type { Bus, Register, RunAhead } from 'pinwave';

/** A register's slot is the low byte of its address. */
const SLOTS = 0x100;
/** Its address is FFFFH, which is in ROM. */
const EMPTY = -1;
/** Entries that last fewer ticks cost more than they save. */
const WORTHWHILE_LIFE = { plain: 32, withRollback: 128 };
/** A handler makes several changes in a row, and then there is quiet again. */
const FORGIVEN_FAILURES = 8;
const LONGEST_BACKOFF = 255;

/**
 * The accesses to registers that changed nothing. Until something happens in the simulation, the same access gives the
 * same byte and changes nothing again, so the CPU may repeat it privately, as if it went to RAM. A read of a
 * register that reads as it is stored lasts longer: until that very register changes.
 */
export class IoCache {
  /** Each entry is `address << 16 | the bits that are known << 8 | the byte`. */
  readonly reads = new Int32Array(SLOTS).fill(EMPTY);
  /** Each entry is `address << 16 | what a read-modify-write reads << 8 | the byte that changes nothing`. */
  readonly writes = new Int32Array(SLOTS).fill(EMPTY);
  /** Whether the last access may have changed something. Whoever sets it during an access keeps that one out. */
  changed = false;
  /** The slots to empty at the next change. */
  private readonly filled = new Uint8Array(SLOTS);
  private size = 0;
  private readonly followed = new Set<Register>();
  /** The tick of the oldest entry. */
  private filledAt = 0;
  /** How often in a row the entries were not worthwhile. The more often, the more accesses are then left out. */
  private failures = 0;
  private backoff = 0;
  private readonly onChange = this.expire.bind(this);

  /** `expiring` is called just before entries are dropped, and tells whether the CPU had to roll back. */
  constructor(
    private readonly bus: Bus,
    private readonly runAhead: RunAhead,
    private readonly expiring: () => boolean,
  ) {}

  /** The byte that a read of the bits in `mask` would give, or -1 if that is not known. */
  knownRead(address: number, mask: number): number {
    const entry = this.reads[address & 0xff];
    return entry !== EMPTY && entry >>> 16 === address && ((entry >> 8) & mask) === mask ? entry & 0xff : -1;
  }

  /** Likewise for the read of a read-modify-write. */
  knownReadToModify(address: number): number {
    const entry = this.writes[address & 0xff];
    return entry >>> 16 === address && this.bus.canModify(address) ? (entry >> 8) & 0xff : -1;
  }

  /** The byte whose write would change nothing, or -1. */
  knownWrite(address: number): number {
    const entry = this.writes[address & 0xff];
    return entry !== EMPTY && entry >>> 16 === address ? entry & 0xff : -1;
  }

  /** Like the next two, an access on the bus, which is to be followed by settling. */
  read(address: number, mask: number): number {
    const { bus, reads } = this;
    const { disturbed } = bus;
    this.changed = bus.disturbed = false;
    const byte = bus.read(address, mask);
    const register = bus.registerAt(address);
    if (bus.disturbed || register === undefined) this.changed = true;
    bus.disturbed ||= disturbed;
    if (this.changed || register === undefined) return byte;
    if (register.readsAsStored) this.follow(register, address, byte);
    else if (!this.backsOff()) {
      const entry = reads[address & 0xff];
      const earlier = entry >>> 16 === address ? entry & 0xff00 : 0;
      this.enter(reads, address, earlier | (mask << 8) | byte);
    }
    return byte;
  }

  readToModify(address: number, mask: number): number {
    this.changed = !this.bus.canModify(address);
    return this.bus.readToModify(address, mask);
  }

  /** Keeps the bits in `keep`, if any, as `Bus.modify` does. */
  write(address: number, keep: number, set: number): void {
    const { bus } = this;
    this.changed = false;
    if (keep === 0 ? bus.write(address, set) : bus.modify(address, keep, set)) this.changed = true;
    else this.enterWrite(address, keep, set);
  }

  private backsOff(): boolean {
    return this.backoff > 0 && this.backoff-- > 0;
  }

  private enterWrite(address: number, keep: number, set: number): void {
    if (this.changed || this.backsOff()) return;
    const latch = this.bus.canModify(address) ? this.bus.readToModify(address, 0xff) : 0;
    this.enter(this.writes, address, (latch << 8) | (latch & keep) | set);
  }

  private follow(register: Register, address: number, byte: number): void {
    if (!this.followed.has(register)) {
      this.followed.add(register);
      register.owner.on(register.value$, () => this.forgetRead(address));
    }
    this.reads[address & 0xff] = (address << 16) | 0xff00 | byte;
  }

  private forgetRead(address: number): void {
    if (this.knownRead(address, 0xff) < 0) return;
    this.expiring();
    this.reads[address & 0xff] = EMPTY;
  }

  private enter(table: Int32Array, address: number, entry: number): void {
    const slot = address & 0xff;
    if (this.size === 0) {
      this.runAhead.onNextChange(this.onChange);
      this.filledAt = this.runAhead.passed;
    }
    if (!this.isFilled(slot)) this.filled[this.size++] = slot;
    table[slot] = (address << 16) | entry;
  }

  private isFilled(slot: number): boolean {
    for (let n = 0; n < this.size; n++) if (this.filled[n] === slot) return true;
    return false;
  }

  private expire(): void {
    const worthwhile = this.expiring() ? WORTHWHILE_LIFE.withRollback : WORTHWHILE_LIFE.plain;
    this.failures = this.runAhead.passed - this.filledAt < worthwhile ? this.failures + 1 : 0;
    this.backoff = Math.min(this.failures - FORGIVEN_FAILURES, LONGEST_BACKOFF);
    while (this.size > 0) {
      const slot = this.filled[--this.size];
      this.reads[slot] = this.writes[slot] = EMPTY;
    }
  }
}
