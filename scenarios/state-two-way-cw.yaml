# Every event in the state two-way-cw, for a subscriber with AH and CW and the default options.
name: "In two-way-cw: the AH key changes nothing"
subscribers: {bob: {features: [AH, CW]}}
steps:
  - alice calls bob
  - bob answers
  - carol calls bob
  - bob flashes
  - expect: {bob: two-way-cw, alice: held, carol: talking}
  - bob answer-holds
  - expect: {bob: two-way-cw, alice: held, carol: talking}
---
name: "In two-way-cw: the retrieve key changes nothing"
subscribers: {bob: {features: [AH, CW]}}
steps:
  - alice calls bob
  - bob answers
  - carol calls bob
  - bob flashes
  - expect: {bob: two-way-cw, alice: held, carol: talking}
  - bob retrieves
  - expect: {bob: two-way-cw, alice: held, carol: talking}
---
name: "In two-way-cw: a plain SEND"
subscribers: {bob: {features: [AH, CW]}}
steps:
  - alice calls bob
  - bob answers
  - carol calls bob
  - bob flashes
  - expect: {bob: two-way-cw, alice: held, carol: talking}
  - bob flashes
  - expect: {bob: two-way-cw, alice: talking, carol: held}
---
name: "In two-way-cw: END"
subscribers: {bob: {features: [AH, CW]}}
steps:
  - alice calls bob
  - bob answers
  - carol calls bob
  - bob flashes
  - expect: {bob: two-way-cw, alice: held, carol: talking}
  - bob hangs up
  - expect: {bob: recall, alice: held, carol: idle}
---
name: "In two-way-cw: the talking party leaves"
subscribers: {bob: {features: [AH, CW]}}
steps:
  - alice calls bob
  - bob answers
  - carol calls bob
  - bob flashes
  - expect: {bob: two-way-cw, alice: held, carol: talking}
  - carol hangs up
  - expect: {bob: two-way, alice: talking, carol: idle}
---
name: "In two-way-cw: the held party leaves"
subscribers: {bob: {features: [AH, CW]}}
steps:
  - alice calls bob
  - bob answers
  - carol calls bob
  - bob flashes
  - expect: {bob: two-way-cw, alice: held, carol: talking}
  - alice hangs up
  - expect: {bob: two-way, alice: idle, carol: talking}
---
name: "In two-way-cw: an answer changes nothing"
subscribers: {bob: {features: [AH, CW]}}
steps:
  - alice calls bob
  - bob answers
  - carol calls bob
  - bob flashes
  - expect: {bob: two-way-cw, alice: held, carol: talking}
  - bob answers
  - expect: {bob: two-way-cw, alice: held, carol: talking}
---
name: "In two-way-cw: a new call gets busy treatment"
subscribers: {bob: {features: [AH, CW]}}
steps:
  - alice calls bob
  - bob answers
  - carol calls bob
  - bob flashes
  - expect: {bob: two-way-cw, alice: held, carol: talking}
  - dave calls bob
  - expect: {bob: two-way-cw, alice: held, carol: talking, dave: busy}
