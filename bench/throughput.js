// The gateway, the floor and the peer stack on SQLite. They take turns, so that a noisy moment hits all three.
import { fileURLToPath } from 'node:url';
import { sender } from './support/load.js';
import { medians, speedOf, target } from './support/report.js';
import { GATEWAY, withServers } from './support/servers.js';
import { withSetup } from './support/workload.js';

const ROUNDS = 5;
const TURN = { duration: 5 };
const WARM_UP = { duration: 20 };
const FLOOR = fileURLToPath(new URL('./support/floor.js', import.meta.url));
const SERVERS = { Gateway: GATEWAY, Floor: [FLOOR], 'Peer stack': [FLOOR, '--medplum'] };

const [gateway, floor, peer] = await withSetup('sqlite:ledger.db', (folder) =>
  withServers(folder, Object.values(SERVERS), async (servers) => {
    const senders = servers.map(({ url }) => sender(url));
    const rounds = servers.map(() => []);
    for (const send of senders) await send(WARM_UP);
    for (let round = 0; round < ROUNDS; round++) {
      for (const [index, send] of senders.entries()) rounds[index].push(await send(TURN));
    }
    const results = rounds.map(medians);
    for (const [index, name] of Object.keys(SERVERS).entries())
      console.log(`${name}: ${speedOf(results[index])}`);
    return results;
  }),
);
const ofFloor = gateway.perSecond / floor.perSecond;
const ofPeer = gateway.perSecond / peer.perSecond;
target(`${(ofFloor * 100).toFixed(0)}% of the floor`, 'at least 40%', ofFloor >= 0.4);
target(`${ofPeer.toFixed(1)} times the peer stack`, 'at least 5', ofPeer >= 5);
target(`p99 of ${gateway.p99Ms.toFixed(1)} ms`, 'under 25 ms', gateway.p99Ms < 25);
