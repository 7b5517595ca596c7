// The adjudicators behind the gateways, and what a pharmacy or an auditor has to know of each.
import { onTestFinished } from 'vitest';
import { planAdjudicator } from '../support/setup.js';
import { moduleFor } from '../upstream/own-code.js';
import { TIME_ZONE } from './clock.js';
import { startCpha3Host } from './outside/cpha3-host.js';
import { startFhirHost } from './outside/fhir-host.js';
import { moduleByReceipt, moduleByTrace, moduleWithWithdraw } from './outside/modules.js';
import { PLAN_RULES } from './plan.js';

/** No call ever waits for it. It is long so that a slow machine cannot end a live lease. */
const timeoutMs = 60_000;

const hosted = (kind, start) => async (booksOf) => ({ kind, url: await start(booksOf), timeoutMs });

const inProcess = (make) => (booksOf) => {
  const settings = moduleFor(make(booksOf), { timeoutMs });
  // The module is handed over in a global, which would keep every finished seed in memory.
  onTestFinished(() => void delete globalThis[settings.options.name]);
  return settings;
};

/**
 * `canBeAsked`: the background check can learn whether it paid a claim.
 * `mayBillToWithdraw`: it has no `withdraw`, so the gateway may have to bill a claim in order to reverse it.
 * `reversesByRx`: it cannot tell two claims with one Rx number and day apart.
 */
export const PAYERS = [
  {
    name: 'plan',
    pharmacies: 18,
    isPlan: true,
    open: () => ({ ...planAdjudicator(PLAN_RULES), interactions: undefined }),
  },
  { name: 'FHIR upstream', pharmacies: 12, canBeAsked: true, open: hosted('fhir', startFhirHost) },
  { name: 'CPhA3 host', pharmacies: 12, reversesByRx: true, open: hosted('cpha3', startCpha3Host) },
  { name: 'module with withdraw', pharmacies: 6, canBeAsked: true, open: inProcess(moduleWithWithdraw) },
  { name: 'module by trace', pharmacies: 6, mayBillToWithdraw: true, open: inProcess(moduleByTrace) },
  { name: 'module by receipt', pharmacies: 6, mayBillToWithdraw: true, open: inProcess(moduleByReceipt) },
].map((payer, index) => ({ ...payer, iin: `${999001 + index}` }));

/** Starts each adjudicator, and gives their configuration. `booksOf(iin, pharmacy)` gives the books that they keep. */
export function openPayers(booksOf) {
  return Promise.all(
    PAYERS.map(async ({ iin, name, open }) => ({
      ...(await open((pharmacy) => booksOf(iin, pharmacy))),
      iin,
      name,
      timeZone: TIME_ZONE,
    })),
  );
}
