# Every event in the state answer-hold, for a subscriber with AH and CW and the default options.
name: "In answer-hold: the AH key changes nothing"
subscribers: {bob: {features: [AH, CW]}}
steps:
  - alice calls bob
  - bob answer-holds
  - expect: {bob: answer-hold, alice: ah-held}
  - bob answer-holds
  - expect: {bob: answer-hold, alice: ah-held}
---
name: "In answer-hold: the retrieve key"
subscribers: {bob: {features: [AH, CW]}}
steps:
  - alice calls bob
  - bob answer-holds
  - expect: {bob: answer-hold, alice: ah-held}
  - bob retrieves
  - expect: {bob: two-way, alice: talking}
---
name: "In answer-hold: a plain SEND"
subscribers: {bob: {features: [AH, CW]}}
steps:
  - alice calls bob
  - bob answer-holds
  - expect: {bob: answer-hold, alice: ah-held}
  - bob flashes
  - expect: {bob: two-way, alice: talking}
---
name: "In answer-hold: END"
subscribers: {bob: {features: [AH, CW]}}
steps:
  - alice calls bob
  - bob answer-holds
  - expect: {bob: answer-hold, alice: ah-held}
  - bob hangs up
  - expect: {bob: recall, alice: ah-held}
---
name: "In answer-hold: the held party leaves"
subscribers: {bob: {features: [AH, CW]}}
steps:
  - alice calls bob
  - bob answer-holds
  - expect: {bob: answer-hold, alice: ah-held}
  - alice hangs up
  - expect: {bob: idle, alice: idle}
---
name: "In answer-hold: an answer changes nothing"
subscribers: {bob: {features: [AH, CW]}}
steps:
  - alice calls bob
  - bob answer-holds
  - expect: {bob: answer-hold, alice: ah-held}
  - bob answers
  - expect: {bob: answer-hold, alice: ah-held}
---
name: "In answer-hold: a new call gets busy treatment"
subscribers: {bob: {features: [AH, CW]}}
steps:
  - alice calls bob
  - bob answer-holds
  - expect: {bob: answer-hold, alice: ah-held}
  - dave calls bob
  - expect: {bob: answer-hold, alice: ah-held, dave: busy}
