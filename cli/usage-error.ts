/** The command was called wrongly. It prints the message alone and exits with 2. */
export class UsageError extends Error {}
