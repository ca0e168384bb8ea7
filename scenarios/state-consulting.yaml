# Every event in the state consulting, for a subscriber with AH and CW and the default options.
name: "In consulting: the AH key changes nothing"
subscribers: {bob: {features: [AH, CW]}}
steps:
  - alice calls bob
  - bob answers
  - bob flashes
  - expect: {bob: consulting, alice: held}
  - bob answer-holds
  - expect: {bob: consulting, alice: held}
---
name: "In consulting: the retrieve key changes nothing"
subscribers: {bob: {features: [AH, CW]}}
steps:
  - alice calls bob
  - bob answers
  - bob flashes
  - expect: {bob: consulting, alice: held}
  - bob retrieves
  - expect: {bob: consulting, alice: held}
---
name: "In consulting: a plain SEND"
subscribers: {bob: {features: [AH, CW]}}
steps:
  - alice calls bob
  - bob answers
  - bob flashes
  - expect: {bob: consulting, alice: held}
  - bob flashes
  - expect: {bob: two-way, alice: talking}
---
name: "In consulting: END"
subscribers: {bob: {features: [AH, CW]}}
steps:
  - alice calls bob
  - bob answers
  - bob flashes
  - expect: {bob: consulting, alice: held}
  - bob hangs up
  - expect: {bob: recall, alice: held}
---
name: "In consulting: the held party leaves"
subscribers: {bob: {features: [AH, CW]}}
steps:
  - alice calls bob
  - bob answers
  - bob flashes
  - expect: {bob: consulting, alice: held}
  - alice hangs up
  - expect: {bob: idle, alice: idle}
---
name: "In consulting: an answer changes nothing"
subscribers: {bob: {features: [AH, CW]}}
steps:
  - alice calls bob
  - bob answers
  - bob flashes
  - expect: {bob: consulting, alice: held}
  - bob answers
  - expect: {bob: consulting, alice: held}
---
name: "In consulting: a new call gets busy treatment"
subscribers: {bob: {features: [AH, CW]}}
steps:
  - alice calls bob
  - bob answers
  - bob flashes
  - expect: {bob: consulting, alice: held}
  - dave calls bob
  - expect: {bob: consulting, alice: held, dave: busy}
