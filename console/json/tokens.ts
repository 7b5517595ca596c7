export interface Token {
  kind: 'key' | 'string' | 'number' | 'literal' | 'punctuation' | 'invalid';
  text: string;
  offset: number;
}

const TOKEN =
  /("[^"\\\n]*(?:\\.[^"\\\n]*)*")(?=(\s*:)?)|(-?\d[\d.eE+-]*)|(true|false|null)\b|([{}[\]:,])|[^ \t\r\n\uFEFF{}[\]:,]+/g;

/** Splits any text, JSON or not, leaving out only its white space. */
export function tokensOf(text: string): Token[] {
  return Array.from(text.matchAll(TOKEN), (match) => ({
    kind: kindOf(match),
    text: match[0],
    offset: match.index,
  }));
}

function kindOf([, string, colon, number, literal, punctuation]: RegExpExecArray): Token['kind'] {
  if (string) return colon ? 'key' : 'string';
  if (number) return 'number';
  if (literal) return 'literal';
  return punctuation ? 'punctuation' : 'invalid';
}
