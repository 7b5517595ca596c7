/** The command was called wrongly. It prints the message alone and exits with 2. */
export class UsageError extends Error {}

/** The client reports a wrong option or field as a TypeError, which on the command line is wrong use. */
export function asUsage(error: unknown): unknown {
  return error instanceof TypeError ? new UsageError(error.message) : error;
}
