import { Refusal } from '../src/claims/refusal.js';
import type { Profiles } from '../src/messages/profiles.js';
import type { ParsedJson } from '../src/text/json.js';
import { type Outcome, toOperationOutcome } from '../src/validator/outcome.js';

/** R4's `$validate`. The body is the resource itself, or Parameters with `resource` and perhaps `profile`. */
export function validateOperation(
  profiles: Profiles,
  body: ParsedJson,
  asked: Record<string, unknown>,
): Outcome {
  const { resourceType, parameter } = (body.value ?? {}) as Partial<fhir4.Parameters>;
  const inputs = resourceType === 'Parameters' && Array.isArray(parameter) ? parameter : [];
  const [input, second] = inputs.filter((one) => one?.name === 'resource');
  if (second) throw badInput('The Parameters hold more than one resource. Validate one at a time.');
  const named = input ? inputs.filter((one) => one?.name === 'profile') : [];
  const [profile, other] = [
    ...named.map((one) => one.valueUri ?? one.valueCanonical ?? one.valueUrl ?? one.valueString ?? null),
    ...[asked.profile ?? []].flat(),
  ];
  if (other !== undefined) throw badInput('More than one profile is named. Name one.');
  if (profile !== undefined && (typeof profile !== 'string' || !profiles.has(profile))) {
    throw badInput(
      'That profile is not known here. Give the canonical URL of one that the gateway has loaded.',
    );
  }
  return outcomeOf(profiles, input ? { ...body, value: input.resource } : body, profile);
}

export function outcomeOf(profiles: Profiles, json: ParsedJson, profile: string | undefined): Outcome {
  return toOperationOutcome(profiles.validate(json, { profiles: profile === undefined ? [] : [profile] }));
}

function badInput(message: string): Refusal {
  return new Refusal('malformed', { message, type: 'not-supported' });
}
