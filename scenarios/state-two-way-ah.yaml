# Every event in the state two-way-ah, for a subscriber with AH and CW and the default options.
name: "In two-way-ah: the AH key changes nothing"
subscribers: {bob: {features: [AH, CW]}}
steps:
  - alice calls bob
  - bob answers
  - carol calls bob
  - bob answer-holds
  - expect: {bob: two-way-ah, alice: talking, carol: ah-held}
  - bob answer-holds
  - expect: {bob: two-way-ah, alice: talking, carol: ah-held}
---
name: "In two-way-ah: the retrieve key"
subscribers: {bob: {features: [AH, CW]}}
steps:
  - alice calls bob
  - bob answers
  - carol calls bob
  - bob answer-holds
  - expect: {bob: two-way-ah, alice: talking, carol: ah-held}
  - bob retrieves
  - expect: {bob: two-way-cw, alice: held, carol: talking}
---
name: "In two-way-ah: a plain SEND"
subscribers: {bob: {features: [AH, CW]}}
steps:
  - alice calls bob
  - bob answers
  - carol calls bob
  - bob answer-holds
  - expect: {bob: two-way-ah, alice: talking, carol: ah-held}
  - bob flashes
  - expect: {bob: two-way-cw, alice: held, carol: talking}
---
name: "In two-way-ah: END"
subscribers: {bob: {features: [AH, CW]}}
steps:
  - alice calls bob
  - bob answers
  - carol calls bob
  - bob answer-holds
  - expect: {bob: two-way-ah, alice: talking, carol: ah-held}
  - bob hangs up
  - expect: {bob: recall, alice: idle, carol: ah-held}
---
name: "In two-way-ah: the talking party leaves"
subscribers: {bob: {features: [AH, CW]}}
steps:
  - alice calls bob
  - bob answers
  - carol calls bob
  - bob answer-holds
  - expect: {bob: two-way-ah, alice: talking, carol: ah-held}
  - alice hangs up
  - expect: {bob: answer-hold, alice: idle, carol: ah-held}
---
name: "In two-way-ah: the held party leaves"
subscribers: {bob: {features: [AH, CW]}}
steps:
  - alice calls bob
  - bob answers
  - carol calls bob
  - bob answer-holds
  - expect: {bob: two-way-ah, alice: talking, carol: ah-held}
  - carol hangs up
  - expect: {bob: two-way, alice: talking, carol: idle}
---
name: "In two-way-ah: an answer changes nothing"
subscribers: {bob: {features: [AH, CW]}}
steps:
  - alice calls bob
  - bob answers
  - carol calls bob
  - bob answer-holds
  - expect: {bob: two-way-ah, alice: talking, carol: ah-held}
  - bob answers
  - expect: {bob: two-way-ah, alice: talking, carol: ah-held}
---
name: "In two-way-ah: a new call gets busy treatment"
subscribers: {bob: {features: [AH, CW]}}
steps:
  - alice calls bob
  - bob answers
  - carol calls bob
  - bob answer-holds
  - expect: {bob: two-way-ah, alice: talking, carol: ah-held}
  - dave calls bob
  - expect: {bob: two-way-ah, alice: talking, carol: ah-held, dave: busy}
