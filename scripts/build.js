// Builds dist/: the compiled source, and the data that it reads at run time.
import { execFileSync } from 'node:child_process';
import { chmodSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { extractR4 } from './extract-r4.js';

const typescript = dirname(createRequire(import.meta.url).resolve('typescript/package.json'));
const compiled = ['cli', 'gateway', 'routes', 'operations', 'src'];

// A renamed source file must not leave its old output in the package.
for (const folder of compiled) rmSync(join('dist', folder), { recursive: true, force: true });
execFileSync(process.execPath, [join(typescript, 'bin/tsc')], { stdio: 'inherit' });
chmodSync('dist/cli/main.js', 0o755);
await import('./build-console.js');
extractR4();
