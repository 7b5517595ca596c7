import { isUtf8 } from 'node:buffer';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { decodeText, EncodingError } from '../../../text/decode.js';

const CHUNK_BYTES = 2 ** 20;
const SAVE_AS = 'Save it as "CSV UTF-8".';

/** The letters of DOS code page 850 from 0x80 on, which no decoder of Node knows. */
const DOS_HIGH =
  'ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜø£Ø×ƒáíóúñÑªº¿®¬½¼¡«»░▒▓│┤ÁÂÀ©╣║╗╝¢¥┐└┴┬├─┼ãÃ╚╔╩╦╠═╬¤ðÐÊËÈıÍÎÏ┘┌█▄¦Ì▀ÓßÔÒõÕµþÞÚÛÙýÝ¯´\u00ad±‗¾¶§÷¸°¨·¹³²■\u00a0';

/** A run of bytes beyond ASCII that no French word has. The three left out are no-break spaces. */
const NOT_WESTERN = /[\x80-\x9f\xa1-\xc9\xcb-\xfe]{4}/;

/** What to expect beyond ASCII in Canadian names and drug lists, and how strongly. */
const LIKELY: [RegExp, number][] = [
  [/[éèêëàâçîïôùû’\u00a0]/, 3],
  [/[ÉÈÇüöäñáíóúãœ–—µ®™“”«»°]/, 2],
  [/[\p{Script=Latin}‘…©½±×€£¢·]/u, 1],
];

/** Text in any encoding that a spreadsheet saves, as UTF-8 without a byte-order mark. */
export async function toUtf8(bytes: Buffer): Promise<Buffer> {
  const start = bytes.toString('latin1', 0, 4);
  if (start === 'PK\x03\x04' || start === '\xd0\xcf\x11\xe0' || start.startsWith('\x1f\x8b')) {
    throw new EncodingError(`The file is a workbook or an archive, not text. ${SAVE_AS}`);
  }
  const wide = wideEncoding(bytes);
  if (wide) return fromUtf16(bytes, wide);
  const text = start.startsWith('\xef\xbb\xbf') ? bytes.subarray(3) : bytes;
  return isUtf8(text) ? text : fromCodePage(text);
}

function wideEncoding([first, second, third, fourth]: Buffer): string | undefined {
  if ((third === 0 && fourth === 0) || (first === 0 && second === 0)) {
    throw new EncodingError(`The file is UTF-32, or not text. ${SAVE_AS}`);
  }
  if ((first === 0xff && second === 0xfe) || second === 0) return 'utf-16le';
  return (first === 0xfe && second === 0xff) || first === 0 ? 'utf-16be' : undefined;
}

async function fromUtf16(bytes: Buffer, encoding: string): Promise<Buffer> {
  const decoder = new TextDecoder(encoding, { fatal: true });
  const parts: Buffer[] = [];
  try {
    for await (const chunk of chunksOf(bytes))
      parts.push(Buffer.from(decoder.decode(chunk, { stream: true })));
    decoder.decode();
  } catch {
    throw new EncodingError(`The file starts as UTF-16 but is cut short or damaged. ${SAVE_AS}`);
  }
  return Buffer.concat(parts);
}

/** Excel's "CSV", "CSV (Macintosh)" and "CSV (MS-DOS)" mark nothing, so the page that gives likely letters is taken. */
async function fromCodePage(bytes: Buffer): Promise<Buffer> {
  const counts = new Map<number, number>();
  for await (const chunk of chunksOf(bytes)) {
    const text = chunk.toString('latin1');
    if (/\xc3[\x80-\xbf]|\xe2\x80[\x80-\xbf]/.test(text)) throw mixedEncodings(bytes);
    if (NOT_WESTERN.test(text))
      throw new EncodingError(`The file is in a code page that is not Western. ${SAVE_AS}`);
    for (const [high] of text.matchAll(/[\x80-\xff]/g)) {
      const index = high.charCodeAt(0) - 0x80;
      counts.set(index, (counts.get(index) ?? 0) + 1);
    }
  }
  const likelihood = (page: string) =>
    [...counts].reduce(
      (sum, [index, count]) =>
        sum + count * (LIKELY.find(([letters]) => letters.test(page.charAt(index)))?.[1] ?? 0),
      0,
    );
  const pages = [highHalf('windows-1252'), highHalf('macintosh'), DOS_HIGH];
  const page = pages.reduce((best, other) => (likelihood(other) > likelihood(best) ? other : best));
  const parts: Buffer[] = [];
  for await (const chunk of chunksOf(bytes)) {
    const text = chunk
      .toString('latin1')
      .replace(/[\x80-\xff]/g, (high) => page.charAt(high.charCodeAt(0) - 0x80));
    parts.push(Buffer.from(text));
  }
  return Buffer.concat(parts);
}

function highHalf(charset: string): string {
  const letter = (byte: number) => {
    try {
      return decodeText(Uint8Array.of(byte), charset);
    } catch {
      return '\uFFFD';
    }
  };
  return Array.from({ length: 0x80 }, (_, index) => letter(0x80 + index)).join('');
}

function mixedEncodings(bytes: Buffer): EncodingError {
  let line = 1;
  for (let from = 0, to = bytes.indexOf('\n'); to >= 0 && isUtf8(bytes.subarray(from, to)); line++) {
    from = to + 1;
    to = bytes.indexOf('\n', from);
  }
  return new EncodingError(
    `Line ${line} is not UTF-8, but other text is. Retype its accented letters. ${SAVE_AS}`,
  );
}

/** Claims are answered between chunks, so a reload does not hold them up. */
export async function* chunksOf(bytes: Buffer, size = CHUNK_BYTES): AsyncGenerator<Buffer> {
  for (let offset = 0; offset < bytes.length; offset += size) {
    if (offset > 0) await nextTurn();
    yield bytes.subarray(offset, offset + size);
  }
}
