import { existsSync } from 'node:fs';
import type { Config } from '../src/config/config.js';
import { loadConfig } from '../src/config/load-config.js';

/** The file of `--config`, or the demo. Whoever stands beside a gateway.yaml probably meant that, and is told. */
export function chooseConfig(file: string | undefined): Config {
  if (file === undefined && existsSync('gateway.yaml')) {
    console.error('pcs-gateway: Using the demo. For the file in this folder, add --config gateway.yaml.');
  }
  return loadConfig(file);
}
