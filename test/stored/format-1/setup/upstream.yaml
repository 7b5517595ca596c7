# The FHIR upstream, which is a second gateway. Every patient is made up.
store: sqlite:upstream.db
port: 0
logLevel: silent
retentionDays: 36500
adjudicators:
  - iin: "999003"
    name: FHIR
    timeZone: America/Toronto
    kind: plans
    members: members.csv
    formulary: formulary.csv
    plans: { standard: { coinsurance: { percent: 0 } } }
