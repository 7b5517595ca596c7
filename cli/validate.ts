import type { Definition } from '../src/messages/definitions.js';
import { loadDefinitions, Profiles } from '../src/messages/profiles.js';
import { decodeText, EncodingError } from '../src/text/decode.js';
import { JsonError, type ParsedJson, parseJson } from '../src/text/json.js';
import { lineFinder, offsetsOf } from '../src/text/json-position.js';
import { printable } from '../src/text/printable.js';
import { type Issue, wholeTextIssue } from '../src/validator/issue.js';
import { PackageError } from '../src/validator/load-package.js';
import { toOperationOutcome } from '../src/validator/outcome.js';
import { counted } from './output.js';
import { readBytes } from './read-input.js';
import { UsageError } from './usage-error.js';

const MAX_FILE_BYTES = 64 * 1024 * 1024;
const MAX_DEPTH = 200;
const MAX_ISSUES = 1000;

interface Options {
  load?: string[];
  profile?: string;
  json?: boolean;
}

type Check = (json: ParsedJson) => Issue[];

interface Result {
  issues: Issue[];
  /** The `line:column` of each issue. */
  places(): string[];
}

export async function validate(files: string[], options: Options): Promise<void> {
  const check = prepare(options);
  for (const file of files) {
    const result = checkBytes(await readBytes(file, MAX_FILE_BYTES), check);
    console.log(options.json ? JSON.stringify(toOperationOutcome(result.issues)) : describe(file, result));
    if (result.issues.some(({ severity }) => severity === 'error')) process.exitCode = 1;
  }
}

function prepare({ load = [], profile }: Options): Check {
  const validator = new Profiles(load.flatMap(definitionsAt));
  if (profile !== undefined && !validator.has(profile)) {
    throw new UsageError(
      `The profile ${profile} is not known. Give its canonical URL, and its file with --load.`,
    );
  }
  const profiles = profile === undefined ? [] : [profile];
  return (json) => validator.validate(json, { profiles, maxIssues: MAX_ISSUES });
}

function definitionsAt(path: string): Definition[] {
  try {
    const definitions = loadDefinitions(path);
    if (definitions.length === 0)
      console.error(`pcs-gateway: ${path} holds no StructureDefinition, ValueSet or CodeSystem.`);
    return definitions;
  } catch (error) {
    throw error instanceof PackageError ? new UsageError(error.message) : error;
  }
}

function checkBytes(bytes: Buffer, check: Check): Result {
  let text = '';
  try {
    text = decodeText(bytes);
    const issues = check(parseJson(text, { maxDepth: MAX_DEPTH }));
    const pointers = issues.map(({ pointer }) => pointer);
    return { issues, places: () => offsetsOf(text, pointers).map(lineFinder(text)) };
  } catch (error) {
    if (!(error instanceof JsonError || error instanceof EncodingError)) throw error;
    const offset = error instanceof JsonError ? (error.offset ?? 0) : 0;
    const remedy = text.trimStart().startsWith('<') ? ' XML is not read: convert it to JSON.' : '';
    return { issues: [wholeTextIssue(error.message + remedy)], places: () => [lineFinder(text)(offset)] };
  }
}

function describe(file: string, result: Result): string {
  const { issues } = result;
  const places = issues.length > 0 ? result.places() : [];
  const lines = issues.map(({ severity, location, message, profile }, index) => {
    const source = profile ? ` (${profile})` : '';
    return `${file}:${places[index]}: ${severity}: ${location && `${location}: `}${message}${source}`;
  });
  const errors = issues.filter(({ severity }) => severity === 'error').length;
  const counts = Object.entries({ error: errors, warning: issues.length - errors })
    .filter(([, number]) => number > 0)
    .map(([noun, number]) => counted(number, noun));
  if (issues.length === MAX_ISSUES) counts.push('and perhaps more');
  lines.push([`${file}: ${errors > 0 ? 'invalid' : 'valid'}`, ...counts].join(', '));
  return lines.map(printable).join('\n');
}
