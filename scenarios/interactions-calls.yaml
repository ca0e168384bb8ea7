# X.1 and X.1.4: AH with the calls that a subscriber makes.
name: No new leg, 3WC, CT or CC while a caller is on AH
subscribers: {bob: {features: [AH, 3WC, CT, CC]}}
parties: {dave: {}}
steps:
  - alice calls bob
  - bob answer-holds
  - expect-sent: [a>home ANM]
  - bob flashes dave
  - bob flashes *61 dave
  - bob calls dave
  - expect: {bob: answer-hold, alice: ah-held, dave: idle}
  - expect-not-sent: [IAM, FeatureRequest]
---
name: No new leg either while talking with a caller on AH
subscribers: {bob: {features: [AH, CW, 3WC, CT, CC]}}
parties: {dave: {}}
steps:
  - alice calls bob
  - bob answers
  - carol calls bob
  - bob answer-holds
  - bob hands off to b
  - bob flashes dave
  - bob flashes *61 dave
  - expect: {bob: two-way-ah, alice: talking, carol: ah-held, dave: idle}
---
name: With CT, END does not transfer a caller on AH
subscribers: {bob: {features: [AH, CW, CT]}}
steps:
  - alice calls bob
  - bob answers
  - carol calls bob
  - bob answer-holds
  - bob hangs up
  - expect: {bob: recall, alice: idle, carol: ah-held}
---
name: CT works once the caller has been retrieved
subscribers: {bob: {features: [AH, CT]}}
parties: {dave: {}}
steps:
  - alice calls bob
  - bob answer-holds
  - bob retrieves
  - bob flashes dave
  - dave answers
  - bob hangs up
  - expect: {bob: idle, alice: talking, dave: talking}
  - alice hangs up
  - expect: {dave: idle}
---
name: CC works once the caller has been retrieved, and makes the subscriber busy
subscribers: {bob: {features: [AH, CW, CC]}}
parties: {carol: {}, dave: {}}
steps:
  - alice calls bob
  - bob answer-holds
  - bob retrieves
  - bob flashes *61 carol
  - expect-sent: [a>hlr FeatureRequest, hlr>a FeatureRequest result]
  - carol answers
  - bob flashes
  - expect: {bob: conference, alice: talking, carol: talking}
  - bob flashes dave
  - dave answers
  - bob flashes
  - expect: {bob: conference, alice: talking, carol: talking, dave: talking}
  - erin calls bob
  - expect: {erin: busy}
---
name: A subscriber who waits for a PACA channel is busy, so CFB applies
subscribers: {bob: {features: [AH, CW, PACA], forward: {CFB: voicemail}}}
parties: {dave: {}}
steps:
  - a has 0 channels
  - bob calls dave
  - expect: {bob: paca-waiting, dave: idle}
  - alice calls bob
  - expect: {bob: paca-waiting, alice: forwarded, voicemail: alerting}
  - a has 1 channel
  - expect: {bob: ringback, dave: alerting}
---
name: A call that waits behind an outgoing one can be put on AH
subscribers: {bob: {features: [AH, CW]}}
parties: {dave: {}}
steps:
  - bob calls dave
  - carol calls bob
  - expect: {bob: ringback, carol: busy}
  - dave answers
  - alice calls bob
  - bob answer-holds
  - expect: {bob: two-way-ah, dave: talking, alice: ah-held}
---
name: One subscriber puts another on AH, and each can hold the other
subscribers:
  bob: {features: [AH]}
  sue: {features: [AH], at: b}
steps:
  - sue calls bob
  - expect: {sue: ringback, bob: alerting}
  - bob answer-holds
  - expect: {sue: two-way, bob: answer-hold}
  - expect-hears: {sue: ah-announcement}
  - sue flashes
  - expect: {sue: consulting, bob: answer-hold}
  - bob retrieves
  - expect: {sue: consulting, bob: two-way}
  - expect-hears: {bob: silence}
  - sue flashes
  - expect-hears: {sue: speech, bob: speech}
---
name: A subscriber who is on AH can put a caller on AH
subscribers:
  bob: {features: [AH]}
  sue: {features: [AH, CW]}
steps:
  - sue calls bob
  - bob answer-holds
  - alice calls sue
  - sue answer-holds
  - expect: {bob: answer-hold, sue: two-way-ah, alice: ah-held}
  - sue hangs up
  - expect: {bob: idle, sue: recall, alice: ah-held}
  - expect-cdrs: [{type: ah-usage, called: bob, outcome: abandoned}]
---
name: A subscriber who calls its own number is busy
subscribers: {bob: {features: [AH, CW]}}
steps:
  - bob calls bob
  - expect: {bob: idle}
  - expect-tone: {bob: busy-tone}
