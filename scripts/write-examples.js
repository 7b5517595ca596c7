// Writes examples/messages/ with the built `example` command. The files are numbered in the order to send them.
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';

const FILES = {
  '1-dispense-01': '01',
  '2-second-payer-01': 'second-payer',
  '3-service-02': '02',
  '4-service-03': '03',
  '5-pay-cardholder-04': '04',
  '6-reversal-11': '11',
  '7-totals-30': '30',
  '8-details-31': '31',
};

for (const [file, name] of Object.entries(FILES)) {
  const message = execFileSync(process.execPath, [
    'dist/cli/main.js',
    'example',
    name,
    '--date',
    '2026-03-02',
  ]);
  writeFileSync(`examples/messages/${file}.json`, message);
}
