// Validation with our profiles against Medplum's of R4 alone, on one bundle, and how it grows with the bundle.
import { randomUUID } from 'node:crypto';
import { indexStructureDefinitionBundle, validateResource } from '@medplum/core';
import { readJson } from '@medplum/definitions';
import { exampleMessage } from '../dist/src/client/examples.js';
import { createMessageCheck } from '../dist/src/messages/check-message.js';
import { findMessage } from '../dist/src/messages/open-message.js';
import { Profiles } from '../dist/src/messages/profiles.js';
import { parseJson } from '../dist/src/text/json.js';
import { medians, target, whole } from './support/report.js';

const WARM_CPU_MICROS = 5_000_000;
const ROUNDS = 21;
const ROUND_CPU_MICROS = 100_000;
const BATCH = 10;

for (const part of ['types', 'resources'])
  indexStructureDefinitionBundle(readJson(`fhir/r4/profiles-${part}.json`));
const profiles = new Profiles();
const parse = (text) => parseJson(text, { maxDepth: 64 });

/** CPU time, so that a busy machine does not count. */
function microsEach(action, cpuMicros = ROUND_CPU_MICROS) {
  const start = process.cpuUsage();
  for (let runs = BATCH; ; runs += BATCH) {
    for (let run = 0; run < BATCH; run++) action();
    const { user, system } = process.cpuUsage(start);
    if (user + system >= cpuMicros) return (user + system) / runs;
  }
}

/** Takes turns between the actions, and gives the median of each. */
function compare(actions) {
  const round = () =>
    Object.fromEntries(Object.entries(actions).map(([name, action]) => [name, microsEach(action)]));
  return medians(Array.from({ length: ROUNDS }, round));
}

function validate(text) {
  const issues = profiles.validate(parse(text), { errorsOnly: true });
  if (issues.length > 0) throw new Error(issues[0].message);
}

/** The message with all entries but its header repeated, each copy under new ids. */
function enlarged(message, copies) {
  const [header, ...rest] = message.entry;
  const copy = () => {
    let text = JSON.stringify(rest);
    for (const { fullUrl } of rest) text = text.replaceAll(fullUrl.replace('urn:uuid:', ''), randomUUID());
    return JSON.parse(text);
  };
  return JSON.stringify({
    ...message,
    entry: [header, ...rest, ...Array.from({ length: copies - 1 }, copy).flat()],
  });
}

const message = JSON.parse(exampleMessage('01'));
const text = JSON.stringify(message);
const checkLive = createMessageCheck(profiles, 'lenient');
const medplumValidate = () => validateResource(JSON.parse(text));
for (const action of [() => validate(text), medplumValidate]) microsEach(action, WARM_CPU_MICROS);
// Each validation gets a freshly parsed bundle, as in a server. The parsing is timed alone and taken off.
const micros = compare({
  ourParse: () => parse(text),
  ours: () => validate(text),
  live: () => checkLive(findMessage(parse(text)).message),
  plainParse: () => JSON.parse(text),
  medplum: medplumValidate,
});
const [ours, medplum] = [micros.ours - micros.ourParse, micros.medplum - micros.plainParse];
console.log(`A dispense claim of ${whole(text.length)} bytes and ${message.entry.length} entries:`);
console.log(`  ours, with profiles: ${whole(micros.ourParse)} µs to parse, ${whole(ours)} µs to validate`);
console.log(`  Medplum, R4 alone: ${whole(micros.plainParse)} µs to parse, ${whole(medplum)} µs to validate`);
const live = micros.live - micros.ourParse;
console.log(
  `  a live claim, where the readers check some of the rules: ${whole(live)} µs, ${(medplum / live).toFixed(1)} times as fast`,
);
const withParsing = (micros.medplum / micros.ours).toFixed(1);
target(
  `${(medplum / ours).toFixed(1)} times as fast as Medplum, ${withParsing} with parsing`,
  '20 times',
  medplum / ours >= 20,
);

const [small, large] = [10, 100].map((copies) => enlarged(message, copies));
const grown = compare({ small: () => validate(small), large: () => validate(large) });
const growth = grown.large / grown.small;
target(
  `ten times the entries take ${growth.toFixed(1)} times as long`,
  'linear, under 15 times',
  growth < 15,
);
