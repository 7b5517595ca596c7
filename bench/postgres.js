// One and two instances on one PostgreSQL, all on this machine.
import { startPostgres } from '../test/support/postgres-server.js';
import { sender } from './support/load.js';
import { medians, speedOf } from './support/report.js';
import { GATEWAY, withServers } from './support/servers.js';
import { withSetup } from './support/workload.js';

async function measure(servers) {
  const send = sender(servers.map(({ url }) => url));
  await send({ duration: 10 });
  const rounds = [];
  while (rounds.length < 3) rounds.push(await send({ duration: 5 }));
  console.log(
    `PostgreSQL, ${servers.length} ${servers.length > 1 ? 'instances' : 'instance'}: ${speedOf(medians(rounds))}`,
  );
}

const postgres = await startPostgres();
try {
  for (const commands of [[GATEWAY], [GATEWAY, GATEWAY]]) {
    await withSetup(await postgres.freshDatabase(), (folder) => withServers(folder, commands, measure));
  }
} finally {
  await postgres.close();
}
