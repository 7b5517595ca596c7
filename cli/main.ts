#!/usr/bin/env node
import { Command, CommanderError } from 'commander';
import { PACKAGE_VERSION } from '../src/package-files.js';
import { UsageError } from './usage-error.js';

// Each command's code is imported when it runs, so that a small command never loads the server.
const program = new Command('pcs-gateway')
  .description('A FHIR R4 gateway for Canadian pharmacy claims')
  .version(PACKAGE_VERSION)
  .showHelpAfterError('(add --help for usage)')
  .exitOverride();

program
  .command('serve')
  .description('take claims; without --config, as a demo adjudicator')
  .option('--config <file>', 'the gateway.yaml to serve')
  .option('--port <number>', 'the port to listen on (default: 8080)')
  .option('--host <address>', 'the address to listen on (default: 127.0.0.1)')
  .option('--allow-unauthenticated', 'listen beyond loopback although no clients are configured')
  .action(async (options) => (await import('./serve.js')).serve(options));

program
  .command('check')
  .description('list every fault in the configuration and its data files, without starting')
  .option('--config <file>', 'the gateway.yaml to check (default: the demo)')
  .action(async (options) => (await import('./check.js')).check(options));

program
  .command('keys')
  .description('manage API keys')
  .command('new')
  .description('make an API key, and print it with the configuration that accepts it')
  .option('--id <name>', 'the client’s name in logs and the ledger', 'new-client')
  .option('--pharmacy <id...>', 'the pharmacies that it may act for', [])
  .option('--json', 'print only the key and its hash, as JSON')
  .action(async (options) => (await import('./keys.js')).newClientKey(options));

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? 0 : 2;
  } else {
    console.error(`pcs-gateway: ${error instanceof Error ? error.message : error}`);
    process.exitCode = error instanceof UsageError ? 2 : 1;
  }
}
