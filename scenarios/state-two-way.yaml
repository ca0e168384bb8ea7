# Every event in the state two-way, for a subscriber with AH and CW and the default options.
name: "In two-way: the AH key changes nothing"
subscribers: {bob: {features: [AH, CW]}}
steps:
  - alice calls bob
  - bob answers
  - expect: {bob: two-way, alice: talking}
  - bob answer-holds
  - expect: {bob: two-way, alice: talking}
---
name: "In two-way: the retrieve key changes nothing"
subscribers: {bob: {features: [AH, CW]}}
steps:
  - alice calls bob
  - bob answers
  - expect: {bob: two-way, alice: talking}
  - bob retrieves
  - expect: {bob: two-way, alice: talking}
---
name: "In two-way: a plain SEND"
subscribers: {bob: {features: [AH, CW]}}
steps:
  - alice calls bob
  - bob answers
  - expect: {bob: two-way, alice: talking}
  - bob flashes
  - expect: {bob: consulting, alice: held}
---
name: "In two-way: END"
subscribers: {bob: {features: [AH, CW]}}
steps:
  - alice calls bob
  - bob answers
  - expect: {bob: two-way, alice: talking}
  - bob hangs up
  - expect: {bob: idle, alice: idle}
---
name: "In two-way: the talking party leaves"
subscribers: {bob: {features: [AH, CW]}}
steps:
  - alice calls bob
  - bob answers
  - expect: {bob: two-way, alice: talking}
  - alice hangs up
  - expect: {bob: idle, alice: idle}
---
name: "In two-way: an answer changes nothing"
subscribers: {bob: {features: [AH, CW]}}
steps:
  - alice calls bob
  - bob answers
  - expect: {bob: two-way, alice: talking}
  - bob answers
  - expect: {bob: two-way, alice: talking}
---
name: "In two-way: a new call waits"
subscribers: {bob: {features: [AH, CW]}}
steps:
  - alice calls bob
  - bob answers
  - expect: {bob: two-way, alice: talking}
  - dave calls bob
  - expect: {bob: cw-notification, alice: talking, dave: ringback}
