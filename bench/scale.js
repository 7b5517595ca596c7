// A ledger of 100,000 claims against one of a million, both filled through the gateway. They take turns under load.
import { statSync } from 'node:fs';
import { join } from 'node:path';
import { addDays } from '../dist/src/claims/dates.js';
import { MessageBuilder } from '../dist/src/client/message-builder.js';
import { sender, timedPost } from './support/load.js';
import { median, medians, speedOf, target, whole } from './support/report.js';
import { GATEWAY, withServers } from './support/servers.js';
import { BUSIEST_PHARMACY, FIRST_DAY, withSetup } from './support/workload.js';

const ROUNDS = 5;
const TURN = { amount: 8000 };

async function totalsMs(url) {
  const builder = new MessageBuilder({ url, iin: '999001', pharmacy: BUSIEST_PHARMACY });
  const times = [];
  while (times.length < ROUNDS) {
    const { status, text, elapsedMs } = await timedPost(
      url,
      builder.totals({ startDate: FIRST_DAY, endDate: addDays(FIRST_DAY, 30) }),
    );
    if (!text.includes('DailyTotalsByDate')) throw new Error(`No totals: ${status} ${text}`);
    times.push(elapsedMs);
  }
  return { firstMs: times[0], usualMs: median(times) };
}

function withLedgerOf(claims, action) {
  return withSetup('sqlite:ledger.db', (folder) =>
    withServers(folder, [GATEWAY], async ([{ url }]) => {
      const send = sender(url);
      while (send.sent() < claims)
        console.error(`  ${speedOf(await send({ amount: 100_000 }))} up to ${whole(send.sent())} claims`);
      return await action({ claims, url, send, rounds: [], file: join(folder, 'ledger.db') });
    }),
  );
}

await withLedgerOf(1_000_000, (large) =>
  withLedgerOf(100_000, async (small) => {
    for (let round = 0; round < ROUNDS; round++) {
      for (const { rounds, send } of [small, large]) rounds.push(await send(TURN));
    }
    for (const { claims, rounds, send, file } of [small, large]) {
      console.log(
        `${whole(claims)} claims: ${speedOf(medians(rounds))}; ${whole(statSync(file).size / send.sent())} bytes a claim`,
      );
    }
    const fall = 1 - medians(large.rounds).perSecond / medians(small.rounds).perSecond;
    target(`claims a second fall by ${(fall * 100).toFixed(0)}%`, 'at most 20%', fall <= 0.2);
    const { firstMs, usualMs } = await totalsMs(large.url);
    target(
      `31-day totals of a quarter of the claims: ${whole(firstMs)} ms, then ${whole(usualMs)} ms`,
      'under 100 ms',
      firstMs < 100,
    );
  }),
);
