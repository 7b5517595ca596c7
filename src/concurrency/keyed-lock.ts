export type Release = () => void;

/**
 * Lets one caller at a time hold each key, in order of arrival. The lock covers only this process, so it just
 * saves retries: the ledger's own checks are what prevent conflicting commits.
 */
export class KeyedLock {
  readonly #waiting = new Map<string, (() => void)[]>();

  get isIdle(): boolean {
    return this.#waiting.size === 0;
  }

  async acquire(key: string): Promise<Release> {
    const queue = this.#waiting.get(key);
    if (queue) await new Promise<void>((resume) => queue.push(resume));
    else this.#waiting.set(key, []);
    return () => {
      const next = this.#waiting.get(key)?.shift();
      if (next) next();
      else this.#waiting.delete(key);
    };
  }
}
