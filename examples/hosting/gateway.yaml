# What docker-compose.yml serves. The member is made up, and the drug data is not for clinical use.
store: ${STORE}
clients:
  - id: first-client
    keySha256: ${CLIENT_KEY_SHA256}
    pharmacies: [ON10001]
    requestsPerMinute: 6000
    metrics: true
adjudicators:
  - iin: "999001"
    name: Example Benefits
    timeZone: America/Toronto
    kind: plans
    members: members.csv
    formulary: formulary.csv
    plans:
      standard:
        type: private
        feeMax: 8.83
        coinsurance: { percent: 20 }
