# X.1.4: AH with the features that screen a call or present its caller.
name: DND refuses a call at once, whatever the subscriber is doing
subscribers: {bob: {features: [AH, CW], forward: {CFB: voicemail}}}
steps:
  - alice calls bob
  - bob answer-holds
  - expect-sent: [hlr>a RoutingRequest]
  - bob gains DND
  - carol calls bob
  - expect: {bob: answer-hold, alice: ah-held, carol: refused, voicemail: idle}
  - alice hangs up
  - dave calls bob
  - expect: {bob: idle, dave: refused}
  - expect-hears: {dave: refusal-announcement}
  - expect-not-sent: [RoutingRequest]
---
name: SCA screens a call before AH
subscribers: {bob: {features: [AH, SCA], accept: [alice]}}
steps:
  - carol calls bob
  - expect: {bob: idle, carol: refused}
  - alice calls bob
  - bob answer-holds
  - expect: {bob: answer-hold, alice: ah-held}
---
name: PCA screens a call before AH
subscribers: {bob: {features: [AH, PCA], password: "4711"}}
steps:
  - carol calls bob
  - expect: {bob: idle, carol: prompted}
  - expect-hears: {carol: password-prompt}
  - carol enters 1234
  - expect: {bob: idle, carol: refused}
  - alice calls bob
  - alice enters 4711
  - expect: {bob: alerting, alice: ringback}
  - bob answer-holds
  - expect: {bob: answer-hold, alice: ah-held}
---
name: PCA refuses a caller who enters nothing
subscribers: {bob: {features: [AH, PCA], password: "4711"}}
steps:
  - alice calls bob
  - wait 30s
  - expect: {bob: idle, alice: refused}
---
name: The HLR applies SCA, then PCA, then CFU, then DND
subscribers:
  bob: {features: [AH, SCA, PCA, DND], accept: [alice], password: "4711", forward: {CFU: office}}
steps:
  - carol calls bob
  - expect: {carol: refused}
  - expect-not-sent: [RemoteUserInteractionDirective]
  - alice calls bob
  - expect: {alice: prompted, office: idle}
  - alice enters 4711
  - expect: {alice: forwarded, office: alerting}
  - alice hangs up
  - bob loses CFU
  - alice calls bob
  - alice enters 4711
  - expect: {bob: idle, alice: refused}
---
name: CNIP and CNAP show the caller before AH
subscribers: {bob: {features: [AH, CW, CNIP, CNAP]}}
steps:
  - alice calls bob
  - expect-display: {bob: {number: alice, name: alice, restricted: false}}
  - bob answer-holds
  - expect: {bob: answer-hold}
  - bob retrieves
  - bob hands off to b
  - carol calls bob
  - expect-display: {bob: {number: carol, name: carol}}
  - bob answer-holds
  - expect: {bob: two-way-ah}
---
name: CNIP alone shows no name, and CNAP alone no number
subscribers:
  bob: {features: [AH, CNIP]}
  sue: {features: [AH, CNAP]}
steps:
  - alice calls bob
  - carol calls sue
  - expect-display: {bob: {number: alice, name: none}, sue: {number: none, name: carol}}
---
name: CNIR withholds the caller, unless the subscriber overrides it
subscribers:
  bob: {features: [AH, CNIP, CNAP]}
  sue: {features: [AH, CNIP, CNIR-override]}
parties: {alice: {restricted: true}, carol: {restricted: true}}
steps:
  - alice calls bob
  - carol calls sue
  - expect-display: {bob: {number: none, name: none, restricted: true}, sue: {number: carol}}
  - bob answer-holds
  - expect: {bob: answer-hold, alice: ah-held}
---
name: A subscriber with CNIR is withheld from another, after a handoff too
subscribers:
  bob: {features: [AH, CW, CNIP, CNAP]}
  sue: {features: [CNIR], at: c}
steps:
  - alice calls bob
  - bob answers
  - bob hands off to b
  - sue calls bob
  - expect: {bob: cw-notification, sue: ringback}
  - expect-display: {bob: {number: none, name: none, restricted: true}}
