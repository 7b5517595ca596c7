/** Large enough to keep the code in the processor's caches, and small enough that the ledger's thread has work meanwhile. */
const COHORT_SIZE = 8;

const waiting: (() => void)[] = [];

/**
 * Holds a request until those that arrived with it have been read. They then pass each step of the pipeline
 * one after another, and share a commit, which costs far less than taking each through alone.
 */
export function joinCohort(): Promise<void> {
  return new Promise((resume) => {
    if (waiting.push(resume) === 1) setImmediate(releaseCohort);
  });
}

function releaseCohort(): void {
  for (const resume of waiting.splice(0, COHORT_SIZE)) resume();
  if (waiting.length > 0) setImmediate(releaseCohort);
}
