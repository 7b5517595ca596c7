import { createReadStream } from 'node:fs';
import { decodeText, EncodingError } from '../src/text/decode.js';
import { UsageError } from './usage-error.js';

const CAUSES: Record<string, string> = {
  ENOENT: 'there is no such file',
  EISDIR: 'it is a folder',
  EACCES: 'permission is denied',
};

/** The text of a file, or of standard input for `-`. */
export async function readInput(file: string, maxBytes: number): Promise<string> {
  const name = file === '-' ? 'Standard input' : file;
  const chunks: Buffer[] = [];
  let size = 0;
  try {
    for await (const chunk of file === '-' ? process.stdin : createReadStream(file)) {
      size += chunk.length;
      if (size > maxBytes) throw new UsageError(`${name} is over the limit of ${maxBytes} bytes.`);
      chunks.push(chunk);
    }
    const text = decodeText(Buffer.concat(chunks));
    if (text.trim() === '') throw new UsageError(`${name} is empty.`);
    return text;
  } catch (error) {
    if (error instanceof UsageError) throw error;
    if (error instanceof EncodingError) throw new UsageError(`${name} is not UTF-8 text. Save it as UTF-8.`);
    const { code = 'no reason given' } = error as NodeJS.ErrnoException;
    throw new UsageError(`${name} cannot be read: ${CAUSES[code] ?? code}.`);
  }
}
