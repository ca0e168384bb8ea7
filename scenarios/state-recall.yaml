# Every event in the state recall, for a subscriber with AH and CW and the default options.
name: "In recall: the AH key"
subscribers: {bob: {features: [AH, CW]}}
steps:
  - alice calls bob
  - bob answer-holds
  - bob hangs up
  - expect: {bob: recall, alice: ah-held}
  - bob answer-holds
  - expect: {bob: answer-hold, alice: ah-held}
---
name: "In recall: the retrieve key"
subscribers: {bob: {features: [AH, CW]}}
steps:
  - alice calls bob
  - bob answer-holds
  - bob hangs up
  - expect: {bob: recall, alice: ah-held}
  - bob retrieves
  - expect: {bob: two-way, alice: talking}
---
name: "In recall: a plain SEND"
subscribers: {bob: {features: [AH, CW]}}
steps:
  - alice calls bob
  - bob answer-holds
  - bob hangs up
  - expect: {bob: recall, alice: ah-held}
  - bob flashes
  - expect: {bob: two-way, alice: talking}
---
name: "In recall: END"
subscribers: {bob: {features: [AH, CW]}}
steps:
  - alice calls bob
  - bob answer-holds
  - bob hangs up
  - expect: {bob: recall, alice: ah-held}
  - bob hangs up
  - expect: {bob: idle, alice: idle}
---
name: "In recall: the held party leaves"
subscribers: {bob: {features: [AH, CW]}}
steps:
  - alice calls bob
  - bob answer-holds
  - bob hangs up
  - expect: {bob: recall, alice: ah-held}
  - alice hangs up
  - expect: {bob: idle, alice: idle}
---
name: "In recall: an answer"
subscribers: {bob: {features: [AH, CW]}}
steps:
  - alice calls bob
  - bob answer-holds
  - bob hangs up
  - expect: {bob: recall, alice: ah-held}
  - bob answers
  - expect: {bob: two-way, alice: talking}
---
name: "In recall: a new call gets busy treatment"
subscribers: {bob: {features: [AH, CW]}}
steps:
  - alice calls bob
  - bob answer-holds
  - bob hangs up
  - expect: {bob: recall, alice: ah-held}
  - dave calls bob
  - expect: {bob: recall, alice: ah-held, dave: busy}
---
name: "In recall: the AH key connects a party on ordinary hold"
subscribers: {bob: {features: [AH, CW]}}
steps:
  - alice calls bob
  - bob answers
  - bob flashes
  - bob hangs up
  - expect: {bob: recall, alice: held}
  - bob answer-holds
  - expect: {bob: two-way, alice: talking}
