// In every schema, a description completes "must be …" in an error.

export const TEXT = {
  type: 'string',
  pattern: '\\S',
  maxLength: 200,
  description: 'text of up to 200 characters',
};
export const PATH = { type: 'string', minLength: 1, maxLength: 4096, description: 'the path of a file' };
export const IIN = {
  type: 'string',
  pattern: '^\\d{6}(\\d\\d)?$',
  description: '6 or 8 digits, such as "999001"',
};

export function section(properties: Record<string, object>, required: string[] = []): object {
  return { type: 'object', properties, required, additionalProperties: false };
}

export function wholeNumber(minimum: number, maximum: number): object {
  return { type: 'integer', minimum, maximum, description: `a whole number from ${minimum} to ${maximum}` };
}
