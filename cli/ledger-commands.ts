import { type Command, InvalidArgumentError, Option } from 'commander';
import { isSupportedDate } from '../src/claims/dates.js';

/** `pcs-gateway ledger …`. The work is in ledger.ts, which is loaded only when one of them runs. */
export function addLedgerCommands(program: Command): void {
  const ledger = program.command('ledger').description('check, read, back up and move the ledger');
  const work = () => import('./ledger.js');
  const command = (name: string, description: string): Command =>
    ledger
      .command(name)
      .description(description)
      .option('--config <file>', 'the gateway.yaml that names the store (default: the demo)')
      .addOption(
        new Option('--store <url>', 'the store itself: sqlite:PATH or postgres://…').conflicts('config'),
      );
  const report = (name: string, description: string): Command =>
    command(name, description)
      .addOption(
        new Option('--format <name>', 'the output’s format').choices(['csv', 'ndjson']).default('csv'),
      )
      .option('--from <date>', 'the first day', parseDay)
      .option('--to <date>', 'the last day', parseDay)
      .option('--iin <number>', 'only this adjudicator')
      .option('--pharmacy <id>', 'only this pharmacy');

  command('verify', 'recompute totals and accumulators, and check every entry and stored message').action(
    async (options) => (await work()).verify(options),
  );
  report('export', 'write every paid claim and reversal')
    .option('--with-records', 'add each claim in full, with patient data (needs --format ndjson)')
    .action(async (options) => (await work()).exportEntries(options));
  report('in-doubt', 'list requests that left for an adjudicator and have no recorded answer').action(
    async (options) => (await work()).listInDoubt(options),
  );
  report('audit', 'list who asked what and when; days are in UTC')
    .option('--client <id>', 'only this client')
    .action(async (options) => (await work()).audit(options));
  command('backup', 'copy a SQLite ledger to a new file, while it is in use')
    .argument('<file>', 'the file to make')
    .action(async (file, options) => (await work()).backup(file, options));
  command('copy', 'move a stopped SQLite ledger to an empty PostgreSQL database')
    .argument('<url>', 'the target: postgres://…')
    .action(async (url, options) => (await work()).copy(url, options));
}

function parseDay(text: string): string {
  if (!isSupportedDate(text)) throw new InvalidArgumentError('Give a day as YYYY-MM-DD.');
  return text;
}
