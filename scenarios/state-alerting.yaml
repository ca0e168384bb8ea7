# Every event in the state alerting, for a subscriber with AH and CW and the default options.
name: "In alerting: the AH key"
subscribers: {bob: {features: [AH, CW]}}
steps:
  - alice calls bob
  - expect: {bob: alerting, alice: ringback}
  - bob answer-holds
  - expect: {bob: answer-hold, alice: ah-held}
---
name: "In alerting: the retrieve key"
subscribers: {bob: {features: [AH, CW]}}
steps:
  - alice calls bob
  - expect: {bob: alerting, alice: ringback}
  - bob retrieves
  - expect: {bob: two-way, alice: talking}
---
name: "In alerting: a plain SEND"
subscribers: {bob: {features: [AH, CW]}}
steps:
  - alice calls bob
  - expect: {bob: alerting, alice: ringback}
  - bob flashes
  - expect: {bob: two-way, alice: talking}
---
name: "In alerting: END"
subscribers: {bob: {features: [AH, CW]}}
steps:
  - alice calls bob
  - expect: {bob: alerting, alice: ringback}
  - bob hangs up
  - expect: {bob: idle, alice: busy}
---
name: "In alerting: the waiting party leaves"
subscribers: {bob: {features: [AH, CW]}}
steps:
  - alice calls bob
  - expect: {bob: alerting, alice: ringback}
  - alice hangs up
  - expect: {bob: idle, alice: idle}
---
name: "In alerting: an answer"
subscribers: {bob: {features: [AH, CW]}}
steps:
  - alice calls bob
  - expect: {bob: alerting, alice: ringback}
  - bob answers
  - expect: {bob: two-way, alice: talking}
---
name: "In alerting: a new call gets busy treatment"
subscribers: {bob: {features: [AH, CW]}}
steps:
  - alice calls bob
  - expect: {bob: alerting, alice: ringback}
  - dave calls bob
  - expect: {bob: alerting, alice: ringback, dave: busy}
