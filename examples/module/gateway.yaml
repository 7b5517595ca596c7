# pcs-gateway serve --config gateway.yaml
store: memory
adjudicators:
  - iin: "999001"
    name: Example Savings Card
    timeZone: America/Toronto
    kind: module
    module: savings-card.js
    options:
      products: ["09900001"]
      copayCents: 500
      yearlyLimitCents: 10000
