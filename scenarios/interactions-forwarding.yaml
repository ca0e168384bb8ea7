# X.1.4: AH with Call Forwarding and Call Waiting.
name: CFB takes a call when the subscriber has a caller on AH, even with CW
subscribers: {bob: {features: [AH, CW], forward: {CFB: voicemail, CFD: office}}}
steps:
  - alice calls bob
  - bob answer-holds
  - carol calls bob
  - expect: {bob: answer-hold, alice: ah-held, carol: forwarded, voicemail: alerting, office: idle}
---
name: CFB takes a second call when there is no CW
subscribers: {bob: {features: [AH], forward: {CFB: voicemail}}}
steps:
  - alice calls bob
  - bob answers
  - carol calls bob
  - expect: {bob: two-way, carol: forwarded, voicemail: alerting}
---
name: CW comes before CFB, and a third call does not wait
subscribers: {bob: {features: [AH, CW], forward: {CFB: voicemail}}}
steps:
  - alice calls bob
  - bob answers
  - carol calls bob
  - expect: {bob: cw-notification, carol: ringback, voicemail: idle}
  - dave calls bob
  - expect: {bob: cw-notification, dave: forwarded, voicemail: alerting}
---
name: CFD is the busy treatment when there is no CFB
subscribers: {bob: {features: [AH], forward: {CFD: office}}}
steps:
  - alice calls bob
  - bob answer-holds
  - carol calls bob
  - expect: {bob: answer-hold, carol: forwarded, office: alerting}
---
name: END on a ringing mobile gives the caller to CFB
subscribers: {bob: {features: [AH], forward: {CFB: voicemail}}}
steps:
  - alice calls bob
  - bob hangs up
  - expect: {bob: idle, alice: forwarded, voicemail: alerting}
---
name: CFU forwards at the HLR, so the mobile never rings
subscribers: {bob: {features: [AH], forward: {CFU: office}}}
steps:
  - alice calls bob
  - expect: {bob: idle, alice: forwarded, office: alerting}
  - expect-not-sent: [RoutingRequest]
---
name: A forwarded call can be put on AH where it arrives
subscribers:
  bob: {forward: {CFU: sue}}
  sue: {features: [AH], at: b}
steps:
  - alice calls bob
  - expect: {bob: idle, sue: alerting, alice: forwarded}
  - sue answer-holds
  - expect: {sue: answer-hold, alice: ah-held}
---
name: A loop of CFU ends
subscribers:
  bob: {features: [AH], forward: {CFU: sue}}
  sue: {features: [AH], forward: {CFU: bob}}
steps:
  - alice calls bob
  - expect: {bob: idle, sue: idle}
  - expect-cdr-count: {call: 1}
  - expect-problems: [forwarding loop]
---
name: A loop of CFB between two holding subscribers ends
subscribers:
  bob: {features: [AH], forward: {CFB: sue}}
  sue: {features: [AH], forward: {CFB: bob}, at: b}
steps:
  - alice calls bob
  - bob answer-holds
  - carol calls sue
  - sue answer-holds
  - dave calls bob
  - expect: {bob: answer-hold, sue: answer-hold, alice: ah-held, carol: ah-held}
  - expect-problems: [forwarding loop]
  - expect-cdr-count: {call: 1}
---
name: A loop of CFNA ends
subscribers:
  bob: {forward: {CFNA: sue}}
  sue: {forward: {CFNA: bob}, at: b}
steps:
  - alice calls bob
  - wait 10m
  - expect: {bob: idle, sue: idle}
  - expect-cdr-count: {call: 1}
