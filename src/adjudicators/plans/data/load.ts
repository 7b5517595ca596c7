import { SetupError } from '../../../text/setup-error.js';
import type { AdjudicatorHost } from '../../kind.js';
import type { MemberIndex } from '../engine/match-person.js';
import type { Drugs } from '../engine/model.js';
import type { PlansSettings } from '../settings.js';
import { DataFile } from './data-file.js';
import { readFormulary } from './formulary.js';
import { readInteractions } from './interactions.js';
import { readMembers } from './members.js';
import { Plans } from './plans.js';

export interface PlanData extends Drugs {
  plans: Plans;
  members: MemberIndex;
}

/** Reads every file, and throws the faults of all of them together. */
export async function loadPlanData(settings: PlansSettings, host: AdjudicatorHost): Promise<PlanData> {
  const faults: string[] = [];
  const file = (name: string) => new DataFile(name, host, faults);
  const plans = new Plans(settings.plans, (fault) => faults.push(`IIN ${host.iin}, ${fault}`));
  const products = await readFormulary(file(settings.formulary));
  const interactions = settings.interactions
    ? await readInteractions(file(settings.interactions), products)
    : new Map();
  const members = await readMembers(file(settings.members), plans);
  if (faults.length > 0) throw new SetupError(faults);
  return { plans, products, interactions, members };
}
