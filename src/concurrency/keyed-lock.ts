export type Release = () => void;

/** One holder at a time for each key, in order of arrival. It only spares retries: the ledger has the last word. */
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
