import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

// This file runs from src/ under the test runner, and from dist/src/ everywhere else.
const parent = fileURLToPath(new URL('..', import.meta.url));
const root = existsSync(join(parent, 'package.json')) ? parent : join(parent, '..');

/** The path of a file that ships in the package. */
export function packagePath(...segments: string[]): string {
  return join(root, ...segments);
}

export const PACKAGE_VERSION: string = JSON.parse(readFileSync(packagePath('package.json'), 'utf8')).version;
