import { MAX_DEPTH } from '../src/messages/limits.js';
import { Profiles } from '../src/messages/profiles.js';
import { decodeText, EncodingError } from '../src/text/decode.js';
import { JsonError, parseJson } from '../src/text/json.js';
import { wholeTextIssue } from '../src/validator/issue.js';
import { type Outcome, toOperationOutcome } from '../src/validator/outcome.js';

export interface ValidateOptions {
  /** The FHIR packages (.tgz), folders or JSON files to load. Pass the same array again to avoid rereading them. */
  load?: readonly string[];
  /** The canonical URL of a profile that the resource must meet as well. */
  profile?: string;
}

const NO_PACKAGES: readonly string[] = [];
const loaded = new WeakMap<readonly string[], Profiles>();

/**
 * Checks a resource, as an object, JSON text or bytes, against R4, its own `meta.profile` and, for a PCS message,
 * its event's profiles. It is valid if no issue has the severity `error`. Throws only for faulty options.
 */
export function validate(
  resource: object | string | Uint8Array,
  { load = NO_PACKAGES, profile }: ValidateOptions = {},
): Outcome {
  const profiles = loaded.get(load) ?? Profiles.load(load);
  loaded.set(load, profiles);
  if (profile !== undefined && !profiles.has(profile)) {
    throw new RangeError(
      `The profile ${profile} is not known. Give its canonical URL, and its file in load.`,
    );
  }
  try {
    const bytes = typeof resource === 'string' ? Buffer.from(resource) : resource;
    const text = bytes instanceof Uint8Array ? decodeText(bytes) : (JSON.stringify(bytes) ?? '');
    return profiles.outcomeOf(parseJson(text, { maxDepth: MAX_DEPTH }), profile);
  } catch (error) {
    if (!(error instanceof JsonError || error instanceof EncodingError)) throw error;
    return toOperationOutcome([wholeTextIssue(error.message)]);
  }
}
