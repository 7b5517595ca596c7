import { HARMLESS_KINDS } from '../../messages/check-message.js';
import { openJson } from '../../messages/open-message.js';
import { type Issue, Validator } from '../../validator/validator.js';
import type { UpstreamReply } from '../upstream/post.js';

const validator = new Validator();

// An answer may point at the request's Patient without repeating it. The gateway writes its own response anyway.
const tolerate = ({ kind }: Issue): boolean => HARMLESS_KINDS.has(kind) || kind === 'unresolved-reference';

/** The first thing that makes a body, already read as JSON, invalid R4. The validator's own words may quote a value. */
export function r4Fault({ body, charset }: UpstreamReply): string | undefined {
  const options = { ignoreMetaProfiles: true, errorsOnly: true, maxIssues: 1, tolerate };
  const [issue] = validator.validate(openJson(body, charset).json, options);
  if (issue?.severity !== 'error') return undefined;
  return `It is not valid R4 at ${issue.location.slice(0, 200)} (${issue.invariant ?? issue.kind}).`;
}
