# Every patient is made up.
store: ${STORE}
port: 0
logLevel: silent
sandbox: true
# A gateway on the real clock must not purge the old answers.
retentionDays: 36500
adjudicators:
  - iin: "999001"
    name: Example Benefits
    timeZone: America/Toronto
    kind: plans
    members: members.csv
    formulary: formulary.csv
    plans: { standard: { coinsurance: { percent: 20 } } }
  - { iin: "999002", name: Module, timeZone: America/Toronto, kind: module, module: own-books.js }
  - { iin: "999003", name: FHIR, timeZone: America/Toronto, kind: fhir, url: "${FHIR_URL}" }
  - { iin: "999004", name: CPhA3, timeZone: America/Toronto, kind: cpha3, url: "${CPHA3_URL}" }
  - { iin: "999005", name: Retired, timeZone: America/Toronto, kind: module, module: own-books.js }
