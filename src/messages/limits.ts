export const MAX_BODY_BYTES = 2 * 1024 * 1024;
export const MAX_DEPTH = 64;
/** It bounds the time that one request can take from the others. */
export const MAX_VALUES = 50_000;
export const MAX_ENTRIES = 200;
export const MAX_ISSUES = 100;
