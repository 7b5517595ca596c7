import { deflateRawSync, inflateRawSync } from 'node:zlib';

/** A request and its response. They repeat each other, so they are compressed as one. */
export interface Messages {
  request: Uint8Array;
  response: string;
}

/** The first byte of what is stored. A new method takes a new number, and the old ones stay readable. */
const DEFLATE = 1;
const HEADER_BYTES = 5;

/** One byte for the method, four for the request's length (big-endian), then both messages as raw deflate. */
export function packMessages({ request, response }: Messages): Buffer {
  const header = Buffer.allocUnsafe(HEADER_BYTES);
  header.writeUInt8(DEFLATE, 0);
  header.writeUInt32BE(request.length, 1);
  return Buffer.concat([
    header,
    deflateRawSync(Buffer.concat([request, Buffer.from(response)]), { level: 1 }),
  ]);
}

export function unpackMessages(packed: Uint8Array): Messages {
  const requestBytes = new DataView(packed.buffer, packed.byteOffset).getUint32(1);
  const both = inflateRawSync(packed.subarray(HEADER_BYTES));
  return { request: both.subarray(0, requestBytes), response: both.toString('utf8', requestBytes) };
}
