import { loadPlanData } from '../../src/adjudicators/plans/data/load.js';
import { start } from '../support/gateway.js';
import { claim } from '../support/messages.js';
import { decisionOf } from '../support/replies.js';
import { planAdjudicator, writeSetup } from '../support/setup.js';

/** A gateway with `bill(claimOptions, sendOptions)`, which gives the decision. */
export async function open(setup) {
  const gateway = await start(setup);
  return {
    ...gateway,
    bill: async (facts, options) => decisionOf(await gateway.send(claim(facts), options)),
  };
}

/** The data that these files give, in place of the usual ones. `told` gathers the progress messages. */
export async function load(files, settings = {}) {
  const told = [];
  const host = { iin: '999001', folder: writeSetup({ files }), progress: (message) => told.push(message) };
  return { ...(await loadPlanData({ ...planAdjudicator(), ...settings }, host)), told };
}

export function faultsOf(files, settings) {
  return load(files, settings).then(
    () => [],
    (error) => error.faults ?? Promise.reject(error),
  );
}
