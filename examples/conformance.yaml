# What `pcs-gateway conform` uses when it is given no --config: the demo's made-up member and products.
# Copy it, and put in a member and products that your endpoint pays for. A key that is left out keeps its value here.
iin: 999001
pharmacy: ON10001
member:
  clientId: 100200300
  carrier: 11
  group: G1
  firstName: Anne
  lastName: Tremblay
  birthDate: 1956-03-23
dispense:
  product: 09900001
  quantity: 30
  daysSupply: 30
  price: { drugCostCents: 4000, feeCents: 1199 }
service: # or `service: none`
  product: 09900010
  price: { feeCents: 6000 }
