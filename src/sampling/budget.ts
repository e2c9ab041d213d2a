/** Time and chance, which a test can replace. */
export interface Clock {
  /** In seconds. */
  now(): number;
  cpuSeconds(): number;
  random(): number;
}

export const REAL_CLOCK: Clock = {
  now: () => performance.now() / 1000,
  cpuSeconds() {
    const { user, system } = process.cpuUsage();
    return (user + system) / 1e6;
  },
  random: Math.random,
};

/** Of one core. They come to 3.5%. */
const SHARES = { counters: 0.015, pss: 0.006, files: 0.002, briefFiles: 0.002, mappings: 0.002, workingSet: 0.008 };
const KINDS = Object.keys(SHARES) as Work[];
/** What the kinds of work leave unused is kept for all of them, up to this share. */
const SPARE_SHARE = 0.012;

export type Work = keyof typeof SHARES;

/** Keeps all sampling to a share of one core. Each kind of work has a part of it, so that none starves another. */
export class Budget {
  private readonly balances = { ...SHARES };
  private spare = 0;
  /** All that was ever paid. */
  private paid = 0;
  private countedAt: number;

  /**
   * What is not used is saved up for `savingSeconds`, for the moments that need more. It starts with that much.
   * All work counts as `weight` times its own time, for the costs that come with it but cannot be timed.
   */
  constructor(
    readonly clock: Clock,
    private readonly savingSeconds: number,
    private readonly weight = 1,
  ) {
    for (const kind of KINDS) this.balances[kind] *= savingSeconds;
    this.countedAt = clock.now();
  }

  /** How long until `kind` has paid for its work so far, and has saved the fraction `reserve` of what it can. */
  secondsUntil(kind: Work, reserve = 0): number {
    this.earn();
    return Math.max(0, reserve * this.savingSeconds - (this.balances[kind] + this.spare) / SHARES[kind]);
  }

  affords(kind: Work, reserve = 0): boolean {
    return this.secondsUntil(kind, reserve) === 0;
  }

  /** A part of `work` that another kind pays for is not charged here too. */
  spend<T>(kind: Work, work: () => T): T {
    const before = this.clock.cpuSeconds() - this.paid;
    const value = work();
    const seconds = this.clock.cpuSeconds() - this.paid - before;
    this.paid += seconds;
    this.charge(kind, seconds);
    return value;
  }

  charge(kind: Work, seconds: number): void {
    this.earn();
    const cost = this.weight * seconds;
    const fromSpare = Math.min(this.spare, cost);
    this.spare -= fromSpare;
    this.balances[kind] -= cost - fromSpare;
  }

  private earn(): void {
    const now = this.clock.now();
    for (const kind of KINDS) {
      const earned = this.balances[kind] + SHARES[kind] * (now - this.countedAt);
      this.balances[kind] = Math.min(earned, SHARES[kind] * this.savingSeconds);
      this.spare = Math.min(this.spare + earned - this.balances[kind], SPARE_SHARE * this.savingSeconds);
    }
    this.countedAt = now;
  }
}
