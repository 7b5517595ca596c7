// Stands in for support/command.ts. A mutant exists only in this process, so `ledger` commands must run here too.
import { Command, CommanderError } from 'commander';
import { vi } from 'vitest';
import { addLedgerCommands } from '../../cli/ledger-commands.js';
import { UsageError } from '../../cli/usage-error.js';

export async function run(words) {
  const result = { code: 0, stdout: '', stderr: '' };
  const print = (text, done) => {
    result.stdout += text;
    done?.();
    return true;
  };
  const spies = [
    vi.spyOn(console, 'error').mockImplementation(() => {}),
    vi.spyOn(console, 'log').mockImplementation(print),
    vi.spyOn(process.stdout, 'write').mockImplementation(print),
  ];
  const program = new Command().exitOverride().configureOutput({ writeErr() {} });
  addLedgerCommands(program);
  try {
    await program.parseAsync(words, { from: 'user' });
    result.code = process.exitCode ?? 0;
  } catch (error) {
    Object.assign(result, {
      code: error instanceof UsageError || error instanceof CommanderError ? 2 : 1,
      stderr: error.message,
    });
  }
  process.exitCode = undefined;
  for (const spy of spies) spy.mockRestore();
  return result;
}
