// Five minutes at full load on SQLite, with the gateway's resident memory read every five seconds.
import { sender } from './support/load.js';
import { median, speedOf, target, whole } from './support/report.js';
import { GATEWAY, withServers } from './support/servers.js';
import { withSetup } from './support/workload.js';

const MINUTES = 5;

async function soak([{ url, memoryMb }]) {
  const send = sender(url);
  const minutes = [];
  while (minutes.length < MINUTES) {
    const samples = [];
    const timer = setInterval(() => samples.push(memoryMb()), 5000);
    const speed = await send({ duration: 60 }).finally(() => clearInterval(timer));
    minutes.push(median(samples));
    console.log(`Minute ${minutes.length}: ${whole(median(samples))} MB, ${speedOf(speed)}`);
  }
  const peakMb = memoryMb('VmHWM');
  target(
    `peak memory of ${whole(peakMb)} MB over ${whole(send.sent())} claims`,
    'under 250 MB',
    peakMb < 250,
  );
  // The first minute fills the caches.
  const growth = minutes.at(-1) / minutes[1] - 1;
  target(
    `memory changes by ${(growth * 100).toFixed(1)}% after the second minute`,
    'level: growth under 5%',
    growth < 0.05,
  );
}

await withSetup('sqlite:ledger.db', (folder) => withServers(folder, [GATEWAY], soak));
