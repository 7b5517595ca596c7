import { exec } from 'node:child_process';
import { promisify } from 'node:util';
import { packagePath } from '../../src/package-files.js';
import { scratchFolder } from '../support/files.js';

// What npm set for this test run would tie a child npm to this checkout.
const OWN_VARIABLES =
  /^(npm_(package|lifecycle|command|config_(local_)?prefix)|INIT_CWD|NODE_ENV|NODE_PATH|VITEST)/;
const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !OWN_VARIABLES.test(name)));
env.PATH = env.PATH.split(':')
  .filter((folder) => !folder.startsWith(packagePath()))
  .join(':');

/** The standard output of a command that must succeed. */
export async function sh(command, cwd) {
  try {
    return (await promisify(exec)(command, { cwd, env, maxBuffer: 1 << 26 })).stdout;
  } catch (error) {
    throw new Error(`${error.message}\n${error.stdout}`);
  }
}

/** A new repository with the files that git would commit from this checkout. */
export async function cleanCopy() {
  const copy = scratchFolder();
  await sh(
    `git ls-files -z --cached --others --exclude-standard | tar --null --ignore-failed-read -T - -c | tar -x -C "${copy}"`,
    packagePath(),
  );
  await sh(
    'git init -q && git add -A && git -c user.name=test -c user.email=test@example.org commit -qm copy',
    copy,
  );
  return copy;
}
