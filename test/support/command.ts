// The built `pcs-gateway` command, as real processes.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { onTestFinished } from 'vitest';
import { packagePath } from '../../src/package-files.js';
import { connect } from './send.js';

/** Starts a command, and gives its `child`, its `output` so far, `ended` and `stop(signal)`. */
export function launch(words, { cwd, env, command = packagePath('dist', 'cli', 'main.js') } = {}) {
  const child = spawn(process.execPath, [command, ...words], { cwd, env: { ...process.env, ...env } });
  const output = { stdout: '', stderr: '' };
  for (const stream of ['stdout', 'stderr']) {
    child[stream].setEncoding('utf8').on('data', (text) => {
      output[stream] += text;
    });
  }
  const ended = once(child, 'close').then(([code]) => ({ code, ...output }));
  const stop = (signal = 'SIGTERM') => {
    child.kill(signal);
    return ended;
  };
  onTestFinished(async () => {
    await stop('SIGKILL');
  });
  return { child, output, ended, stop };
}

/** Runs a command to its end, and gives `{ code, stdout, stderr }`. Options: cwd, env, input. */
export function run(words, options = {}) {
  const { child, ended } = launch(words, options);
  child.stdin.on('error', () => {}).end(options.input);
  return ended;
}

/** Runs `serve` with these words until the test ends or `stop(signal)`, and resolves once it listens. */
export async function serve(words, options) {
  const running = launch(['serve', ...words], options);
  const url = await new Promise((resolve, reject) => {
    running.child.stderr.on('data', () => {
      const listening = /listening on (\S+)\s/.exec(running.output.stderr);
      if (listening) resolve(listening[1]);
    });
    running.ended.then(({ stderr }) => reject(new Error(`The gateway did not start: ${stderr}`)));
  });
  return { ...running, ...connect(url) };
}
