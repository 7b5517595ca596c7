export type KeyPath = (string | number)[];

export interface ConfigFault {
  path: KeyPath;
  /** Completes a sentence that starts with the key. It never quotes a value, which may be a secret. */
  problem: string;
  /** The types that would do, when the value has another. */
  wantedTypes?: string[];
}
