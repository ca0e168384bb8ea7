# Answer supervision, authorisation, flash privileges and records.
name: AH answers the call once, and retrieval does not answer it again
subscribers: {bob: {features: [AH]}}
steps:
  - alice calls bob
  - expect-hears: {alice: ringback}
  - expect-count: {ANM: 0}
  - bob answer-holds
  - expect-hears: {alice: ah-announcement}
  - expect-count: {a>home ANM: 1}
  - expect-clauses: [3.3.5 step 1-19-1, 3.3.5 step 1-19-x-1, 3.3.5 step 1-19-x-2]
  - bob retrieves
  - expect-hears: {alice: speech, bob: speech}
  - expect-count: {ANM: 1, CPG: 0}
  - expect-clauses: [3.2.2 step 3-a-2-2-1]
  - expect-problems: none
---
name: A call on AH is never forwarded, and outlasts every timer
subscribers: {bob: {features: [AH], forward: {CFNA: voicemail, CFD: voicemail}}}
steps:
  - alice calls bob
  - wait 19s
  - bob answer-holds
  - wait 2h
  - expect: {bob: answer-hold, alice: ah-held, voicemail: idle}
  - expect-not-sent: [RedirectionRequest, TransferToNumberRequest, REL]
---
name: A waiting call on AH is answered once, and is never forwarded
subscribers: {bob: {features: [AH, CW], forward: {CFNA: voicemail}}}
steps:
  - alice calls bob
  - bob answers
  - carol calls bob
  - bob answer-holds
  - expect-hears: {alice: speech, carol: ah-announcement}
  - expect-clauses: [3.3.5 step 1-19-w-1, 3.2.2 step 3-a-1-1, 3.2.2 step 3-a-1-2, 3.2.2 step 3-a-1-3]
  - wait 10m
  - expect: {bob: two-way-ah, carol: ah-held, voicemail: idle}
  - bob retrieves
  - expect-hears: {carol: speech}
  - expect-count: {ANM: 2}
  - expect-clauses: [3.2.2 step 3-a-2-1-1, 3.2.2 step 3-a-2-1-2]
---
name: AH-FA 3 in the indicator enables AH
subscribers: {bob: {cfi: "00000030"}}
steps:
  - expect-sent:
      - hlr>a RegistrationNotification result: {CallingFeaturesIndicator: "0x00000030"}
  - alice calls bob
  - bob answer-holds
  - expect: {bob: answer-hold, alice: ah-held}
---
name: With AH-FA 0, 1 or 2, or a short indicator, the AH key is an ordinary answer
subscribers:
  unused: {cfi: "555D5545"}
  unauthorised: {cfi: "555D5555"}
  deactivated: {cfi: "555D5565"}
  short: {cfi: "555D55"}
steps:
  - alice calls unused
  - unused answer-holds
  - carol calls unauthorised
  - unauthorised answer-holds
  - dave calls deactivated
  - deactivated answer-holds
  - erin calls short
  - short answer-holds
  - expect: {unused: two-way, unauthorised: two-way, deactivated: two-way, short: two-way}
  - expect: {alice: talking, carol: talking, dave: talking, erin: talking}
  - expect-cdr-count: {ah-invocation: 0}
---
name: Without AH, the AH key answers a waiting call
subscribers: {bob: {features: [CW]}}
steps:
  - alice calls bob
  - bob answers
  - carol calls bob
  - bob answer-holds
  - expect: {bob: two-way-cw, alice: held, carol: talking}
  - expect-cdr-count: {ah-invocation: 0}
---
name: AH that is gained while the mobile rings can be used at once
subscribers: {bob: {}}
steps:
  - alice calls bob
  - bob gains AH
  - expect-sent:
      - hlr>a QualificationDirective: {CallingFeaturesIndicator.AH-FA: 3}
      - a>hlr QualificationDirective result
  - bob answer-holds
  - expect: {bob: answer-hold, alice: ah-held}
---
name: A held call stays retrievable when AH is withdrawn
subscribers: {bob: {features: [AH]}}
steps:
  - alice calls bob
  - bob answer-holds
  - bob loses AH
  - expect-sent:
      - hlr>a QualificationDirective: {CallingFeaturesIndicator.AH-FA: 1}
  - expect: {bob: answer-hold, alice: ah-held}
  - bob retrieves
  - expect: {bob: two-way, alice: talking}
  - alice hangs up
  - alice calls bob
  - bob answer-holds
  - expect: {bob: two-way, alice: talking}
---
name: Without flash privileges, only END and the recall reach a caller on AH
subscribers: {bob: {features: [AH], one-time: {flash-privileges: false}}}
steps:
  - alice calls bob
  - bob answer-holds
  - expect: {bob: answer-hold, alice: ah-held}
  - bob retrieves
  - bob flashes
  - expect: {bob: answer-hold, alice: ah-held}
  - bob hangs up
  - expect: {bob: recall}
  - bob answers
  - expect: {bob: two-way, alice: talking}
  - bob flashes
  - expect: {bob: two-way, alice: talking}
---
name: Without flash privileges, a waiting call can be neither held nor answered
subscribers: {bob: {features: [AH, CW], one-time: {flash-privileges: false}}}
steps:
  - alice calls bob
  - bob answers
  - carol calls bob
  - bob answer-holds
  - bob flashes
  - expect: {bob: cw-notification, alice: talking, carol: ringback}
---
name: The feature codes invoke and retrieve
subscribers: {bob: {features: [AH]}}
steps:
  - alice calls bob
  - bob flashes *45
  - expect: {bob: answer-hold, alice: ah-held}
  - bob flashes *450
  - expect: {bob: two-way, alice: talking}
---
name: The records name the call, the mobile and both MSCs
subscribers: {bob: {features: [AH], min: "2125550142", esn: "82001234"}}
steps:
  - alice calls bob
  - bob hands off to b
  - wait 2s
  - bob answer-holds
  - expect-cdr-count: {ah-invocation: 1, ah-usage: 0, call: 0}
  - wait 7s
  - alice hangs up
  - expect-cdr-count: {ah-invocation: 1, ah-usage: 1, call: 1}
  - expect-cdrs:
      - type: ah-invocation
        feature_indicator: 37
        min: "2125550142"
        esn: "82001234"
        calling: alice
        called: bob
        anchor_mscid: 1-3
        serving_mscid: 1-4
        start: "2026-01-01T12:00:02Z"
      - {type: ah-usage, feature_indicator: 37, min: "2125550142", outcome: abandoned, duration_ms: 7000}
      - {type: call, calling: alice, called: bob, outcome: completed}
---
name: One hold runs on through a recall and a repeated AH
subscribers: {bob: {features: [AH]}}
steps:
  - alice calls bob
  - bob answer-holds
  - wait 10s
  - bob hangs up
  - wait 50s
  - bob answer-holds
  - wait 2m
  - bob retrieves
  - expect-count: {ANM: 1}
  - expect-cdr-count: {ah-invocation: 1, ah-usage: 1}
  - expect-cdrs: [{type: ah-usage, outcome: retrieved, duration_ms: 180000}]
---
name: A recall rings in its own way, and releases the caller after 60 s
subscribers: {bob: {features: [AH], forward: {CFNA: voicemail}}}
steps:
  - alice calls bob
  - expect-display: {bob: {alert-code: {cadence: long}}}
  - bob answer-holds
  - bob hangs up
  - expect-display: {bob: {alert-code: {cadence: short-short-long}}}
  - wait 59s
  - expect: {bob: recall, alice: ah-held}
  - expect-hears: {alice: ah-announcement}
  - wait 1s
  - expect: {bob: idle, alice: idle, voicemail: idle}
  - expect-cdrs: [{type: ah-usage, outcome: recall-unanswered, duration_ms: 60000}]
---
name: END during a recall releases the caller
subscribers: {bob: {features: [AH]}}
steps:
  - alice calls bob
  - bob answer-holds
  - bob hangs up
  - bob hangs up
  - expect-sent:
      - a>home REL: {Cause: 16}
  - expect-cdrs: [{type: ah-usage, outcome: released}]
---
name: An MSC that shuts down closes its holds
subscribers: {bob: {features: [AH]}}
steps:
  - alice calls bob
  - bob answer-holds
  - wait 4s
  - a shuts down
  - expect: {bob: idle, alice: idle}
  - expect-cdrs: [{type: ah-usage, outcome: shutdown, duration_ms: 4000}]
---
name: Links that take time change no outcome
link-delay: 20ms
subscribers: {bob: {features: [AH]}}
steps:
  - alice calls bob
  - expect: {bob: idle, alice: calling}
  - wait 1s
  - bob hands off to b
  - wait 1s
  - bob answer-holds
  - expect: {alice: ringback}
  - wait 1s
  - expect: {bob: answer-hold, alice: ah-held}
  - bob retrieves
  - wait 1s
  - expect-cdrs: [{type: ah-usage, outcome: retrieved, duration_ms: 1000}]
