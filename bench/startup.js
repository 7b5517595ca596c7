// From a new process to the demo's first paid claim, and to the end of a validation.
import { execFileSync } from 'node:child_process';
import { exampleMessage } from '../dist/src/client/examples.js';
import { packagePath } from '../dist/src/package-files.js';
import { timedPost } from './support/load.js';
import { median, target, whole } from './support/report.js';
import { COMMAND, withServers } from './support/servers.js';
import { withSetup } from './support/workload.js';

const ROUNDS = 5;

async function startDemo(folder) {
  const message = exampleMessage('01');
  const startMs = performance.now();
  return await withServers(folder, [[COMMAND, 'serve', '--port', '0']], async ([{ url }]) => {
    const listeningMs = performance.now() - startMs;
    const { status, text } = await timedPost(url, message);
    if (status !== 200) throw new Error(text);
    return { listeningMs, paidMs: performance.now() - startMs };
  });
}

function validateMs() {
  const startMs = performance.now();
  execFileSync(process.execPath, [
    COMMAND,
    'validate',
    packagePath('examples', 'messages', '1-dispense-01.json'),
  ]);
  return performance.now() - startMs;
}

const starts = [];
while (starts.length < ROUNDS) starts.push(await withSetup('memory', startDemo));
const [listeningMs, paidMs] = ['listeningMs', 'paidMs'].map((name) =>
  median(starts.map((start) => start[name])),
);
target(
  `listening after ${whole(listeningMs)} ms, first claim paid after ${whole(paidMs)} ms`,
  'under 1.5 s',
  paidMs < 1500,
);
const checkedMs = median(Array.from({ length: ROUNDS }, validateMs));
target(`the validate command ends after ${whole(checkedMs)} ms`, 'under 1 s', checkedMs < 1000);
