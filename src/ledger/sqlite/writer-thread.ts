import { parentPort, receiveMessageOnPort, workerData } from 'node:worker_threads';
import { Connection } from './connection.js';
import { applyBatch, type Write } from './writes.js';

const MAX_BATCH = 256;

const port = parentPort;
if (!port) throw new Error('This file runs only as a worker thread');
const connection = new Connection(workerData).setUpForWriting();

// Whatever arrived during one batch is the next batch. `null` comes last and alone, and means close.
port.on('message', (first: Write | null) => {
  if (first === null) {
    connection.database.close();
    port.close();
    return;
  }
  const writes = [first];
  while (writes.length < MAX_BATCH) {
    const next = receiveMessageOnPort(port);
    if (!next) break;
    writes.push(next.message);
  }
  port.postMessage(applyBatch(connection, writes));
});
