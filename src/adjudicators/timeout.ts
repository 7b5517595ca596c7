export const DEFAULT_TIMEOUT_MS = 10_000;

export const TIMEOUT_SCHEMA = {
  type: 'integer',
  minimum: 50,
  maximum: 120_000,
  description: 'whole milliseconds, from 50 to 120000',
};

export function isTimeout(ms: number): boolean {
  return Number.isInteger(ms) && ms >= TIMEOUT_SCHEMA.minimum && ms <= TIMEOUT_SCHEMA.maximum;
}
