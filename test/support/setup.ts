import { scratchFolder } from './files.js';
import { ANNE, IIN } from './messages.js';

const FORMULARY = `din,name,status,unit_price,ingredient,group,reason_codes
09900001,Plainol,covered,,plainol,,
09900002,Brandex,covered,2.00,statin,statin-10,
09900003,Generex,covered,0.1743,statin,statin-10,
09900004,Limitab,limited,,limitab,,488 489
09900005,Nonbenefin,not-covered,,nonbenefin,,
09900006,Macrolid,covered,,macrolide,,
09900010,Medication review,service,60.00,,,
`;

function membersFile(members) {
  const rows = members.map(
    ({ clientId, firstName, lastName, birthDate, carrier = '11', group = 'G1', start, end }) =>
      [clientId, firstName, lastName, birthDate, 'test', carrier, group, start, end].join(','),
  );
  return ['client_id,first_name,last_name,birth_date,plan,carrier,group,start,end', ...rows].join('\n');
}

/** The settings of a plan adjudicator over the files that `writeSetup` writes. */
export function planAdjudicator(plan = { coinsurance: { percent: 20 } }) {
  return {
    iin: IIN,
    name: 'Example Benefits',
    timeZone: 'America/Toronto',
    kind: 'plans',
    members: 'members.csv',
    formulary: 'formulary.csv',
    interactions: 'interactions.csv',
    plans: { test: plan },
  };
}

/**
 * A folder with `gateway.yaml` for a sandbox on a free port, with one plan, and its data files.
 * `config` adds or replaces top-level keys, `adjudicator` those of the one adjudicator, and `files` files.
 */
export function writeSetup({ plan, members = [ANNE], config, adjudicator, files } = {}) {
  const adjudicators = [{ ...planAdjudicator(plan), ...adjudicator }];
  return scratchFolder({
    'gateway.yaml': JSON.stringify({
      store: 'sqlite:ledger.db',
      port: 0,
      sandbox: true,
      adjudicators,
      ...config,
    }),
    'members.csv': membersFile(members),
    'formulary.csv': FORMULARY,
    'interactions.csv': 'ingredient_a,ingredient_b,severity\nstatin,macrolide,high\n',
    ...files,
  });
}
