# 3.3.5, MS Termination Alerting: finding the mobile, ringing it, and Call Waiting.
name: An idle mobile is paged, rung with the defaults, and connected
subscribers: {bob: {features: [AH]}}
steps:
  - alice calls bob
  - expect-sent: [home>a IAM, a>home ACM]
  - expect-display: {bob: {called: bob, number: none, name: none, alert-code: {pitch: medium, cadence: long}}}
  - expect-clauses: [3.3.5 step 1-1-1-1, 3.3.5 step 1-1-1-2, 3.3.5 step 1-6-1, 3.3.5 step 1-9-1, 3.3.5 step 1-11, 3.3.5 step 1-16, 3.3.5 step 1-17]
  - bob answers
  - expect-sent: [a>home ANM]
  - expect-clauses: [3.3.5 step 1-19-1, 3.3.5 step 1-19-y-1]
---
name: MDN, AlertCode and RoutingDigits shape the alerting (steps 1-3 to 1-8)
subscribers:
  bob: {features: [AH, CW], mdn: "2125550199", alert-code: {pitch: high, cadence: short-short}, routing-digits: "77"}
steps:
  - alice calls 2125550199
  - expect-sent:
      - hlr>a RoutingRequest: {MobileDirectoryNumber: "2125550199", AlertCode: any}
  - expect-display: {bob: {called: "2125550199", alert-code: {pitch: high, cadence: short-short}}}
  - expect-clauses: [3.3.5 step 1-3-1, 3.3.5 step 1-3-2, 3.3.5 step 1-5-1, 3.3.5 step 1-8-1]
  - bob answers
  - carol calls bob
  - expect-display: {bob: {called: "2125550199"}}
  - expect-clauses: [3.3.5 step 2-2-1-1, 3.3.5 step 2-2-3-1, 3.3.5 step 2-2-6]
---
name: A mobile found on another system is set up there, and can invoke AH (step 1-1-1-4)
subscribers: {bob: {features: [AH]}}
steps:
  - bob wanders to b
  - alice calls bob
  - expect: {bob: paging}
  - wait 12s
  - expect-sent: [a>b InterSystemPage2, b>a InterSystemPage2 result, a>b InterSystemSetup, b>a InterSystemSetup result]
  - expect: {bob: alerting, alice: ringback}
  - expect-clauses: [3.3.5 step 1-1-1-4-1]
  - bob answer-holds
  - expect-sent: [b>a FlashRequest, a>home ANM]
  - expect: {bob: answer-hold, alice: ah-held}
---
name: A mobile that answers no page gets access denial treatment (step 1-1-1-5-2)
subscribers: {bob: {features: [AH]}}
steps:
  - bob switches off
  - alice calls bob
  - wait 20s
  - expect: {bob: idle, alice: no-answer}
  - expect-clauses: [3.3.5 step 1-1-1-5-2-1]
  - bob switches on
  - alice calls bob
  - expect: {bob: alerting, alice: ringback}
---
name: With no idle channel the mobile is not rung (step 1-1-1)
subscribers: {bob: {features: [AH]}}
steps:
  - a has 0 channels
  - alice calls bob
  - expect: {bob: idle, alice: idle}
  - expect-hears: {alice: reorder-tone}
  - a has unlimited channels
  - alice calls bob
  - expect: {bob: alerting}
---
name: A mobile that has moved is rung where it registered
subscribers: {bob: {features: [AH]}}
steps:
  - bob moves to c
  - expect-sent: [c>hlr RegistrationNotification, hlr>a RegistrationCancellation]
  - alice calls bob
  - bob answer-holds
  - expect-sent: [hlr>c RoutingRequest, home>c IAM, c>home ANM]
  - expect: {bob: answer-hold, alice: ah-held}
---
name: The alerting timer ends an unanswered call after 60 s (step 1-20)
subscribers: {bob: {features: [AH]}}
steps:
  - alice calls bob
  - wait 59s
  - expect: {bob: alerting, alice: ringback}
  - wait 1s
  - expect: {bob: idle, alice: no-answer}
  - expect-hears: {alice: no-answer-announcement}
  - expect-clauses: [3.3.5 step 1-20-1, 3.3.5 step 1-20-2]
  - expect-cdrs: [{type: call, outcome: no-answer}]
---
name: The alerting timer also ends a waiting call
subscribers: {bob: {features: [AH, CW]}}
steps:
  - alice calls bob
  - bob answers
  - carol calls bob
  - expect-display: {bob: {called: bob}}
  - expect-clauses: [3.3.5 step 1-19-4-1-1, 3.3.5 step 2-2-4-1, 3.3.5 step 2-2-6]
  - wait 60s
  - expect: {bob: two-way, alice: talking, carol: no-answer}
---
name: Without CW a second call hears busy tone (steps 1-19-4-3, 2-2-8-2)
subscribers: {bob: {features: [AH]}}
steps:
  - alice calls bob
  - bob answers
  - carol calls bob
  - expect: {bob: two-way, carol: busy}
  - expect-hears: {carol: busy-tone}
  - expect-clauses: [3.3.5 step 1-19-4-3-1, 3.3.5 step 2-2-8-2-1]
  - expect-sent:
      - a>home REL: {Cause: 17}
---
name: With PCW only a priority call waits, and it can be held (step 1-19-4-2)
subscribers: {bob: {features: [AH, PCW], priority: [boss]}}
steps:
  - alice calls bob
  - bob answers
  - carol calls bob
  - expect: {bob: two-way, carol: busy}
  - boss calls bob
  - expect: {bob: cw-notification, boss: ringback}
  - expect-clauses: [3.3.5 step 1-19-4-2-1]
  - bob answer-holds
  - expect: {bob: two-way-ah, alice: talking, boss: ah-held}
---
name: A OneTimeFeatureIndicator can cancel CW for the call (step 1-19-3)
subscribers: {bob: {features: [AH, CW], one-time: {cw-future: none}}}
steps:
  - alice calls bob
  - bob answers
  - carol calls bob
  - expect: {bob: two-way, carol: busy}
  - expect-clauses: [3.3.5 step 1-19-3-1]
---
name: A OneTimeFeatureIndicator can grant CW for the call
subscribers: {bob: {features: [AH], one-time: {cw-future: normal}}}
steps:
  - alice calls bob
  - bob answers
  - carol calls bob
  - expect: {bob: cw-notification, carol: ringback}
