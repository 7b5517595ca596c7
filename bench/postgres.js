// One and two instances on one PostgreSQL, all on this machine.
import { runSql, startPostgres } from '../test/support/postgres-server.js';
import { sender } from './support/load.js';
import { medians, speedOf, whole } from './support/report.js';
import { GATEWAY, withServers } from './support/servers.js';
import { withSetup } from './support/workload.js';

const SIZE = 'SELECT sum(pg_total_relation_size(relid)) AS bytes FROM pg_stat_user_tables';

async function measure(store, servers) {
  const send = sender(servers.map(({ url }) => url));
  await send({ duration: 10 });
  const rounds = [];
  while (rounds.length < 3) rounds.push(await send({ duration: 5 }));
  const [{ bytes }] = await runSql(store, SIZE);
  console.log(
    `PostgreSQL, ${servers.length} ${servers.length > 1 ? 'instances' : 'instance'}: ${speedOf(medians(rounds))}; ${whole(bytes / send.sent())} bytes a claim`,
  );
}

const postgres = await startPostgres();
try {
  for (const commands of [[GATEWAY], [GATEWAY, GATEWAY]]) {
    const store = await postgres.freshDatabase();
    await withSetup(store, (folder) => withServers(folder, commands, (servers) => measure(store, servers)));
  }
} finally {
  await postgres.close();
}
