import { closePayers, openPayers } from '../operations/open-payers.js';
import { openProfiles } from '../operations/open-profiles.js';
import { loadConfig } from '../src/config/load-config.js';
import { SetupError } from '../src/text/setup-error.js';

/** Reads the configuration and every file that it names, without listening or touching the ledger. */
export async function check(options: { config?: string }): Promise<void> {
  try {
    const config = loadConfig(options.config);
    openProfiles(config);
    const payers = await openPayers(config, console.error);
    await closePayers(payers);
    console.log(`${options.config ?? 'The demo'} has no faults: IIN ${[...payers.keys()].join(', ')}.`);
  } catch (error) {
    if (!(error instanceof SetupError)) throw error;
    const { faults } = error;
    console.log(`${faults.join('\n')}\n${faults.length} ${faults.length === 1 ? 'fault' : 'faults'}.`);
    process.exitCode = 1;
  }
}
