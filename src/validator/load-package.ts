import { readdirSync, readFileSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { decodeText } from '../text/decode.js';
import { isObject, type JsonObject } from './node.js';

/** A package that cannot be loaded. The message names the file, the cause and the remedy. */
export class PackageError extends Error {}

const MEBIBYTE = 1024 * 1024;
const MAX_FILE_BYTES = 64 * MEBIBYTE;
const MAX_PACKAGE_BYTES = 512 * MEBIBYTE;
const MAX_FILES = 20_000;
const CONFORMANCE_TYPES = new Set<unknown>(['StructureDefinition', 'ValueSet', 'CodeSystem']);
/** What a FHIR package keeps beside its definitions. */
const SKIPPED = /(?:^|\/)(?:\.[^./][^/]*|node_modules|examples?|openapi|other|xml)(?:\/|$)/;

interface File {
  name: string;
  bytes: Buffer;
}

/**
 * Reads the StructureDefinitions, ValueSets and CodeSystems of a FHIR package: a .tgz, a folder, or one JSON file
 * that holds a resource or a Bundle. Other resources are passed over.
 */
export function loadPackage(path: string): JsonObject[] {
  try {
    const isFolder = statSync(path).isDirectory();
    const found = Array.from(isFolder ? folderFiles(path) : archiveOrFile(path), definitionsIn).flat();
    if (isFolder && found.length === 0) {
      throw new PackageError(
        `${path} holds no StructureDefinition, ValueSet or CodeSystem in JSON. Name the folder that does.`,
      );
    }
    return found;
  } catch (error) {
    if (error instanceof PackageError) throw error;
    const { code, message } = error as NodeJS.ErrnoException;
    const cause = code === 'ENOENT' ? 'there is no such file or folder' : message;
    throw new PackageError(
      `${path} cannot be read: ${cause}. Name a FHIR package (.tgz), a folder or a JSON file.`,
    );
  }
}

function* folderFiles(folder: string): Iterable<File> {
  const waiting = [''];
  let count = 0;
  let totalBytes = 0;
  for (const inner of waiting) {
    for (const entry of readdirSync(join(folder, inner), { withFileTypes: true }).sort((a, b) =>
      a.name < b.name ? -1 : 1,
    )) {
      if (++count > MAX_FILES) throw tooLarge(folder, `${MAX_FILES} files`);
      if (SKIPPED.test(entry.name)) continue;
      if (entry.isDirectory()) waiting.push(join(inner, entry.name));
      else if (isJsonName(entry.name)) {
        const file = readFile(join(folder, inner, entry.name));
        totalBytes += file.bytes.length;
        if (totalBytes > MAX_PACKAGE_BYTES) throw tooLarge(folder, mebibytes(MAX_PACKAGE_BYTES));
        yield file;
      }
    }
  }
}

function archiveOrFile(path: string): File[] {
  const file = readFile(path);
  const isGzip = file.bytes[0] === 0x1f && file.bytes[1] === 0x8b;
  return isGzip ? archiveFiles(file) : [file];
}

/** Unpacks in memory: nothing is written to disk. */
function archiveFiles({ name, bytes }: File): File[] {
  const { Parser } = createRequire(import.meta.url)('tar') as typeof import('tar');
  const files: File[] = [];
  const parser = new Parser({
    strict: true,
    filter: (path) => isJsonName(path) && !SKIPPED.test(path),
    onReadEntry: (entry) => {
      if (entry.size > MAX_FILE_BYTES) throw tooLarge(`${name}: ${entry.path}`, mebibytes(MAX_FILE_BYTES));
      if (files.length >= MAX_FILES) throw tooLarge(name, `${MAX_FILES} files`);
      const chunks: Buffer[] = [];
      entry.on('data', (chunk) => chunks.push(chunk));
      entry.on('end', () => files.push({ name: `${name}: ${entry.path}`, bytes: Buffer.concat(chunks) }));
    },
  });
  parser.on('error', (error) => {
    throw error;
  });
  parser.end(gunzipSync(bytes, { maxOutputLength: MAX_PACKAGE_BYTES }));
  return files;
}

function readFile(name: string): File {
  if (statSync(name).size > MAX_FILE_BYTES) throw tooLarge(name, mebibytes(MAX_FILE_BYTES));
  return { name, bytes: readFileSync(name) };
}

function definitionsIn({ name, bytes }: File): JsonObject[] {
  let resource: unknown;
  try {
    resource = JSON.parse(decodeText(bytes));
  } catch (error) {
    throw new PackageError(
      `${name} is not JSON: ${(error as Error).message}. Mend it; XML must be converted first.`,
    );
  }
  const entries = isObject(resource) && Array.isArray(resource.entry) ? resource.entry : [];
  const definitions = [resource, ...entries.map((entry) => entry?.resource)]
    .filter(isObject)
    .filter(({ resourceType }) => CONFORMANCE_TYPES.has(resourceType));
  return definitions.filter(({ url }) => typeof url === 'string');
}

function isJsonName(name: string): boolean {
  return name.toLowerCase().endsWith('.json');
}

function mebibytes(bytes: number): string {
  return `${bytes / MEBIBYTE} MiB`;
}

function tooLarge(name: string, limit: string): PackageError {
  return new PackageError(
    `${name} is over the limit of ${limit}. Load only the definitions that are needed.`,
  );
}
