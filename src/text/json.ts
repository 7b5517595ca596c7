/** JSON with what `JSON.parse` drops: the digits of each number as written, and keys that were given twice. */
export interface ParsedJson {
  value: unknown;
  /** The last value of such a key is the one in `value`. */
  duplicates: { holder: object; key: string }[];
  numberText(holder: object, key: string | number): string;
}

export class JsonError extends Error {
  readonly kind: 'syntax' | 'depth';
  /** Where in the text the fault is, if the parser says. */
  readonly offset: number | undefined;

  constructor(kind: JsonError['kind'], message: string, offset?: number) {
    super(message);
    this.kind = kind;
    this.offset = offset;
  }
}

type Holder = Record<string | number, unknown>;

interface Frame {
  holder: Holder | undefined;
  key: string | number;
  seen?: Set<string>;
}

const QUOTE = 0x22;
const COLON = 0x3a;
const COMMA = 0x2c;
const BACKSLASH = 0x5c;
const OPEN_OBJECT = 0x7b;
const CLOSE_OBJECT = 0x7d;
const OPEN_ARRAY = 0x5b;
const CLOSE_ARRAY = 0x5d;
const NUMBER = /-?\d[\d.eE+-]*/y;

export function parseJson(text: string, { maxDepth }: { maxDepth: number }): ParsedJson {
  const { keys, respelled } = survey(text, maxDepth);
  const value = parse(text);
  const duplicates: ParsedJson['duplicates'] = [];
  const digits = new Map<object, Map<string | number, string>>();
  // The second pass is only for a text from which the parser dropped something.
  if (respelled || keys !== countKeys(value)) annotate(text, value, duplicates, digits);
  return {
    value,
    duplicates,
    numberText: (holder, key) => digits.get(holder)?.get(key) ?? String((holder as Holder)[key]),
  };
}

function parse(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    const { message } = error as Error;
    const position = /at position (\d+)[^"]*$/.exec(message);
    const offset = position ? Number(position[1]) : undefined;
    const reason = position ? `${message.slice(0, position.index)}at ${placeOf(text, offset)}` : message;
    throw new JsonError('syntax', `The text is not JSON: ${reason}.`, offset);
  }
}

function placeOf(text: string, position: number | undefined): string {
  const lines = text.slice(0, position).split('\n');
  return `line ${lines.length}, column ${(lines.at(-1)?.length ?? 0) + 1}`;
}

/** Checks the depth before anything is built, counts the keys, and looks for a number that would print otherwise. */
function survey(text: string, maxDepth: number): { keys: number; respelled: boolean } {
  let keys = 0;
  let respelled = false;
  for (let index = 0, depth = 0; index < text.length; index++) {
    const char = text.charCodeAt(index);
    if (char === QUOTE) index = stringEnd(text, index);
    else if (char === COLON) keys++;
    else if (char === CLOSE_OBJECT || char === CLOSE_ARRAY) depth--;
    else if (char === OPEN_OBJECT || char === OPEN_ARRAY) {
      if (++depth > maxDepth)
        throw new JsonError('depth', `The JSON is nested over ${maxDepth} levels deep.`, index);
    } else if (!respelled && startsNumber(char)) {
      const number = numberAt(text, index);
      respelled = number !== String(Number(number));
      index += number.length - 1;
    }
  }
  return { keys, respelled };
}

function countKeys(value: unknown): number {
  if (typeof value !== 'object' || value === null) return 0;
  let keys = 0;
  if (Array.isArray(value)) for (const item of value) keys += countKeys(item);
  else for (const key in value) keys += 1 + countKeys((value as Holder)[key]);
  return keys;
}

/** Walks valid text beside the value that it gave. */
function annotate(
  text: string,
  value: unknown,
  duplicates: ParsedJson['duplicates'],
  digits: Map<object, Map<string | number, string>>,
): void {
  const outer: Frame[] = [];
  let frame: Frame = { holder: { 0: value }, key: 0 };
  for (let index = 0, stringStart = 0, stringStop = 0; index < text.length; index++) {
    const char = text.charCodeAt(index);
    if (char === QUOTE) {
      stringStart = index;
      index = stringStop = stringEnd(text, index);
    } else if (char === COLON) {
      const written = text.slice(stringStart + 1, stringStop);
      const key: string = written.includes('\\') ? JSON.parse(`"${written}"`) : written;
      if (frame.holder && frame.seen?.has(key)) duplicates.push({ holder: frame.holder, key });
      frame.seen?.add(key);
      frame.key = key;
    } else if (char === COMMA && typeof frame.key === 'number') {
      frame.key++;
    } else if (char === OPEN_OBJECT || char === OPEN_ARRAY) {
      // Under a key that comes again later, the value is another one or none.
      const child = frame.holder?.[frame.key];
      const holder = typeof child === 'object' && child !== null ? (child as Holder) : undefined;
      outer.push(frame);
      frame = char === OPEN_ARRAY ? { holder, key: 0 } : { holder, key: '', seen: new Set() };
    } else if (char === CLOSE_OBJECT || char === CLOSE_ARRAY) {
      frame = outer.pop() ?? frame;
    } else if (startsNumber(char) && frame.holder) {
      const number = numberAt(text, index);
      digits.set(frame.holder, (digits.get(frame.holder) ?? new Map()).set(frame.key, number));
      index += number.length - 1;
    }
  }
}

function startsNumber(char: number): boolean {
  return (char >= 0x30 && char <= 0x39) || char === 0x2d;
}

function numberAt(text: string, index: number): string {
  NUMBER.lastIndex = index;
  return NUMBER.exec(text)?.[0] ?? '-';
}

/** The index of the closing quote, or the end of a text that has none. */
export function stringEnd(text: string, opening: number): number {
  for (let end = text.indexOf('"', opening + 1); end >= 0; end = text.indexOf('"', end + 1)) {
    let before = end - 1;
    while (text.charCodeAt(before) === BACKSLASH) before--;
    if ((end - before) % 2 === 1) return end;
  }
  return text.length;
}
