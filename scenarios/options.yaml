# Each option, set to the value that is not its default.
name: "ah-end: release makes END release the caller (table 1.1c)"
options: {ah-end: release}
subscribers: {bob: {features: [AH]}}
steps:
  - alice calls bob
  - bob answer-holds
  - bob hangs up
  - expect: {bob: idle, alice: idle}
  - expect-cdrs: [{type: ah-usage, outcome: released}]
---
name: "ah-end: release also releases a caller held behind another call"
options: {ah-end: release}
subscribers: {bob: {features: [AH, CW]}}
steps:
  - alice calls bob
  - bob answers
  - carol calls bob
  - bob answer-holds
  - bob hangs up
  - expect: {bob: idle, alice: idle, carol: idle}
---
name: "ah-during-cw: release-first ends the call in progress (table 1.1b)"
options: {ah-during-cw: release-first}
subscribers: {bob: {features: [AH, CW]}}
steps:
  - alice calls bob
  - bob answers
  - carol calls bob
  - bob answer-holds
  - expect: {bob: answer-hold, alice: idle, carol: ah-held}
  - bob retrieves
  - expect: {bob: two-way, carol: talking}
---
name: recall-tone plays ringback to the held caller (table 1.1c)
options: {recall-tone: true}
subscribers: {bob: {features: [AH]}}
steps:
  - alice calls bob
  - bob answer-holds
  - bob hangs up
  - expect: {bob: recall, alice: ah-held}
  - expect-hears: {alice: ringback}
  - bob answer-holds
  - expect-hears: {alice: ah-announcement}
---
name: warning-tone follows a retrieval only when it displaces a party
options: {warning-tone: true}
subscribers: {bob: {features: [AH, CW]}}
steps:
  - alice calls bob
  - bob answer-holds
  - bob retrieves
  - expect-tone: {bob: none}
  - carol calls bob
  - expect-tone: {bob: call-waiting-tone}
  - bob answer-holds
  - bob retrieves
  - expect-tone: {bob: warning-tone}
  - expect-clauses: [3.2.2 step 3-a-2-1-3]
---
name: By default there is no warning tone
subscribers: {bob: {features: [AH, CW]}}
steps:
  - alice calls bob
  - bob answers
  - bob flashes
  - bob flashes
  - expect: {bob: two-way}
  - expect-tone: {bob: none}
---
name: ah-guard releases a call that has been held too long
options: {ah-guard: 3m}
subscribers: {bob: {features: [AH]}}
steps:
  - alice calls bob
  - bob answer-holds
  - wait 2m59s
  - expect: {bob: answer-hold, alice: ah-held}
  - wait 1s
  - expect: {bob: idle, alice: idle}
  - expect-cdrs: [{type: ah-usage, outcome: guard-expired, duration_ms: 180000}]
---
name: ah-guard spares the talking party, and a call that was retrieved
options: {ah-guard: 30s}
subscribers: {bob: {features: [AH, CW]}}
steps:
  - alice calls bob
  - bob answer-holds
  - bob retrieves
  - wait 20s
  - carol calls bob
  - bob answer-holds
  - wait 29s
  - expect: {bob: two-way-ah, alice: talking, carol: ah-held}
  - wait 1s
  - expect: {bob: two-way, alice: talking, carol: idle}
---
name: "ah-signal: digits sends the feature codes"
options: {ah-signal: digits}
subscribers: {bob: {features: [AH]}}
steps:
  - alice calls bob
  - bob hands off to b
  - bob answer-holds
  - expect: {bob: answer-hold, alice: ah-held}
  - bob retrieves
  - expect: {bob: two-way, alice: talking}
  - expect-sent:
      - b>a FlashRequest: {Digits: "*45", CDMA_FeatureIndicator: none}
      - b>a FlashRequest: {Digits: "*450", CDMA_FeatureIndicator: none}
---
name: ah-notify tells the caller of the hold and the retrieval
options: {ah-notify: true}
subscribers: {bob: {features: [AH]}}
steps:
  - alice calls bob
  - bob answer-holds
  - expect-sent:
      - a>home ANM
      - a>home CPG: {Notification: remote hold}
  - bob retrieves
  - expect-sent:
      - a>home CPG: {Notification: remote hold released}
---
name: Timers can be set by name
options: {timers: {alerting: 5s}}
subscribers: {bob: {features: [AH]}}
steps:
  - alice calls bob
  - wait 4s
  - expect: {bob: alerting}
  - wait 1s
  - expect: {bob: idle, alice: no-answer}
---
name: The provisional code points are settings
options: {ah-tag: 380, ah-invoke: 9, ah-retrieve: 10, ah-invoke-code: "*77", ah-retrieve-code: "*78"}
subscribers: {bob: {features: [AH]}}
steps:
  - alice calls bob
  - bob hands off to b
  - bob answer-holds
  - expect-sent:
      - b>a FlashRequest: {CDMA_FeatureIndicator: 9}
  - bob flashes *450
  - expect: {bob: answer-hold, alice: ah-held}
  - bob flashes *78
  - expect: {bob: two-way, alice: talking}
