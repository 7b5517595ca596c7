// Gateways whose adjudicator is an object of the test.
import { randomUUID } from 'node:crypto';
import { acceptClaim } from '../../src/claims/decision.js';
import { openLedger } from '../../src/ledger/open-ledger.js';
import { scratchFolder } from '../support/files.js';
import { start } from '../support/gateway.js';
import { IIN, PHARMACY, query, TODAY } from '../support/messages.js';
import { parametersOf } from '../support/replies.js';

export const paidInFull = (claim) => ({ decision: acceptClaim(claim, { accepted: claim.submitted }) });
export const REVERSED = { status: 'V', findings: [] };

/** The configuration of a module that gives this very object. */
export function moduleFor(adjudicator, settings = {}) {
  const name = randomUUID();
  globalThis[name] = adjudicator;
  const folder = scratchFolder({ 'own.mjs': 'export default ({ name }) => globalThis[name];' });
  const module = `${folder}/own.mjs`;
  return {
    iin: IIN,
    name: 'Own',
    timeZone: 'America/Toronto',
    kind: 'module',
    module,
    options: { name },
    ...settings,
  };
}

/** A gateway with these adjudicators, and its ledger. Two with one `folder` are instances on one store. */
export async function startWith(
  adjudicators,
  { folder = scratchFolder(), store = 'sqlite:ledger.db', background, ...config } = {},
) {
  const ledger = await openLedger(store, { folder });
  const gateway = await start({
    ledger,
    background,
    config: { ...config, store, adjudicators },
  });
  const inDoubt = async (traceNumber) => {
    const search = { traceNumber, from: TODAY, to: TODAY };
    const { intents } = await ledger.findHistory({ iin: IIN, pharmacy: PHARMACY, key: '' }, search, true);
    return intents.flatMap(({ stage }) => (stage === 'claim-not-found' ? [] : stage.replace('-sent', '')));
  };
  return { ...gateway, ledger, inDoubt };
}

/** The ledger's rows, each as its kind and trace number. */
export async function rowsOf(gateway, days) {
  const { Detail } = parametersOf(await gateway.send(query('31', days)));
  return Detail.map(({ Kind, TraceNumber }) => `${Kind} ${TraceNumber}`);
}
