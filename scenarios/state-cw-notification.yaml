# Every event in the state cw-notification, for a subscriber with AH and CW and the default options.
name: "In cw-notification: the AH key"
subscribers: {bob: {features: [AH, CW]}}
steps:
  - alice calls bob
  - bob answers
  - carol calls bob
  - expect: {bob: cw-notification, alice: talking, carol: ringback}
  - bob answer-holds
  - expect: {bob: two-way-ah, alice: talking, carol: ah-held}
---
name: "In cw-notification: the retrieve key"
subscribers: {bob: {features: [AH, CW]}}
steps:
  - alice calls bob
  - bob answers
  - carol calls bob
  - expect: {bob: cw-notification, alice: talking, carol: ringback}
  - bob retrieves
  - expect: {bob: two-way-cw, alice: held, carol: talking}
---
name: "In cw-notification: a plain SEND"
subscribers: {bob: {features: [AH, CW]}}
steps:
  - alice calls bob
  - bob answers
  - carol calls bob
  - expect: {bob: cw-notification, alice: talking, carol: ringback}
  - bob flashes
  - expect: {bob: two-way-cw, alice: held, carol: talking}
---
name: "In cw-notification: END"
subscribers: {bob: {features: [AH, CW]}}
steps:
  - alice calls bob
  - bob answers
  - carol calls bob
  - expect: {bob: cw-notification, alice: talking, carol: ringback}
  - bob hangs up
  - expect: {bob: alerting, alice: idle, carol: ringback}
---
name: "In cw-notification: the talking party leaves"
subscribers: {bob: {features: [AH, CW]}}
steps:
  - alice calls bob
  - bob answers
  - carol calls bob
  - expect: {bob: cw-notification, alice: talking, carol: ringback}
  - alice hangs up
  - expect: {bob: alerting, alice: idle, carol: ringback}
---
name: "In cw-notification: the waiting party leaves"
subscribers: {bob: {features: [AH, CW]}}
steps:
  - alice calls bob
  - bob answers
  - carol calls bob
  - expect: {bob: cw-notification, alice: talking, carol: ringback}
  - carol hangs up
  - expect: {bob: two-way, alice: talking, carol: idle}
---
name: "In cw-notification: an answer"
subscribers: {bob: {features: [AH, CW]}}
steps:
  - alice calls bob
  - bob answers
  - carol calls bob
  - expect: {bob: cw-notification, alice: talking, carol: ringback}
  - bob answers
  - expect: {bob: two-way-cw, alice: held, carol: talking}
---
name: "In cw-notification: a new call gets busy treatment"
subscribers: {bob: {features: [AH, CW]}}
steps:
  - alice calls bob
  - bob answers
  - carol calls bob
  - expect: {bob: cw-notification, alice: talking, carol: ringback}
  - dave calls bob
  - expect: {bob: cw-notification, alice: talking, carol: ringback, dave: busy}
