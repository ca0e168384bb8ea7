# Handoff forward, back and to third, tandems, and older systems.
name: An ordinary answer after a handoff travels as InterSystemAnswer
subscribers: {bob: {features: [AH]}}
steps:
  - alice calls bob
  - bob hands off to b
  - bob answers
  - expect-sent: [b>a InterSystemAnswer, a>b InterSystemAnswer result, a>home ANM]
  - expect-not-sent: [FlashRequest]
  - expect: {bob: two-way, alice: talking}
---
name: An InterSystemAnswer that follows an AH invocation connects nobody
subscribers: {bob: {features: [AH]}}
steps:
  - alice calls bob
  - bob hands off to b
  - delay next InterSystemAnswer by 1s
  - bob answers
  - bob answer-holds
  - wait 1s
  - expect-sent: [b>a FlashRequest, a>b InterSystemAnswer result]
  - expect: {bob: answer-hold, alice: ah-held}
  - expect-count: {ANM: 1}
---
name: A handoff back frees the circuit, and keeps the hold
subscribers: {bob: {features: [AH]}}
steps:
  - alice calls bob
  - bob hands off to b
  - bob answer-holds
  - bob hands off to a
  - expect-sent:
      - b>a HandoffBack2
      - a>b HandoffBack2 result
      - a>b FacilitiesRelease: {ReleaseReason: handoff successful}
      - b>a FacilitiesRelease result
  - expect: {bob: answer-hold, alice: ah-held}
  - bob retrieves
  - expect-not-sent: [FlashRequest]
  - expect: {bob: two-way, alice: talking}
---
name: A tandem relays in both directions
subscribers: {bob: {features: [AH, CW]}}
steps:
  - alice calls bob
  - bob hands off to b
  - bob hands off to c
  - bob answers
  - expect-sent: [b>c FacilitiesDirective2, c>b InterSystemAnswer, b>a InterSystemAnswer, a>home ANM]
  - carol calls bob
  - expect-sent: [a>b InformationForward, b>c InformationForward]
  - expect-tone: {bob: call-waiting-tone}
  - bob answer-holds
  - expect-sent: [c>b FlashRequest, b>a FlashRequest, a>b FlashRequest result, b>c FlashRequest result]
  - expect: {bob: two-way-ah, alice: talking, carol: ah-held}
  - expect-cdrs: [{type: ah-invocation, anchor_mscid: 1-3, serving_mscid: 1-5}]
  - carol hangs up
  - alice hangs up
  - expect-sent: [a>b FacilitiesRelease, b>c FacilitiesRelease]
  - expect: {bob: idle}
---
name: Path minimisation takes the tandem out by HandoffToThird
options: {path-minimization: true}
subscribers: {bob: {features: [AH]}}
steps:
  - alice calls bob
  - bob hands off to b
  - bob answer-holds
  - bob hands off to c
  - expect-sent: [b>a HandoffToThird2, a>c FacilitiesDirective2, a>b HandoffToThird2 result, c>a MobileOnChannel, a>b FacilitiesRelease]
  - expect: {bob: answer-hold, alice: ah-held}
  - bob retrieves
  - expect-sent: [c>a FlashRequest]
  - expect-not-sent: [c>b FlashRequest]
  - expect: {bob: two-way, alice: talking}
---
name: A mobile still rings after a HandoffToThird
options: {path-minimization: true}
subscribers: {bob: {features: [AH]}}
steps:
  - alice calls bob
  - bob hands off to b
  - bob hands off to c
  - bob answers
  - expect-sent: [c>a InterSystemAnswer, a>home ANM]
  - expect: {bob: two-way, alice: talking}
---
name: A handoff to the anchor from beyond a tandem leaves no loop
subscribers: {bob: {features: [AH]}}
steps:
  - alice calls bob
  - bob answer-holds
  - bob hands off to b
  - bob hands off to c
  - bob hands off to a
  - expect-sent: [a>b FacilitiesRelease, b>c FacilitiesRelease]
  - expect-at: {bob: a}
  - bob retrieves
  - expect-not-sent: [FlashRequest]
  - expect: {bob: two-way, alice: talking}
---
name: A handoff to an earlier tandem leaves no loop
subscribers: {bob: {features: [AH]}}
steps:
  - alice calls bob
  - bob answer-holds
  - bob hands off to b
  - bob hands off to c
  - bob hands off to legacy
  - bob hands off to b
  - expect-sent: [b>c FacilitiesRelease, c>legacy FacilitiesRelease]
  - bob retrieves
  - expect-count: {FlashRequest: 1, b>a FlashRequest: 1}
  - expect: {bob: two-way, alice: talking}
---
name: END after a handoff recalls the mobile at its last serving MSC
subscribers: {bob: {features: [AH]}}
steps:
  - alice calls bob
  - bob hands off to b
  - bob answer-holds
  - bob hangs up
  - expect-sent: [b>a FacilitiesRelease, a>b InterSystemPage2, b>a InterSystemPage2 result, a>b InterSystemSetup]
  - expect: {bob: recall, alice: ah-held}
  - bob answers
  - expect: {bob: two-way, alice: talking}
  - alice hangs up
  - expect-sent: [b>hlr RegistrationNotification]
  - carol calls bob
  - expect-sent: [hlr>b RoutingRequest]
---
name: The hold lasts through a handoff in every state
subscribers: {bob: {features: [AH, CW]}}
steps:
  - alice calls bob
  - bob hands off to b
  - expect: {bob: alerting}
  - bob answers
  - bob hands off to c
  - expect: {bob: two-way}
  - bob flashes
  - bob hands off to b
  - expect: {bob: consulting}
  - bob flashes
  - carol calls bob
  - bob hands off to a
  - expect: {bob: cw-notification}
  - bob answer-holds
  - bob hands off to c
  - expect: {bob: two-way-ah}
  - alice hangs up
  - bob hands off to b
  - expect: {bob: answer-hold}
  - bob hangs up
  - bob hands off to c
  - expect: {bob: recall, carol: ah-held}
  - bob retrieves
  - dave calls bob
  - bob flashes
  - bob hands off to a
  - expect: {bob: two-way-cw, carol: held, dave: talking}
  - expect-problems: none
---
name: On a 2G system the AH key sends nothing, and the AH code is ignored (X.1.2)
subscribers: {bob: {features: [AH]}}
steps:
  - alice calls bob
  - bob hands off to legacy
  - bob answer-holds
  - expect-not-sent: [FlashRequest]
  - bob flashes *45
  - expect: {bob: alerting, alice: ringback}
  - bob answers
  - expect: {bob: two-way, alice: talking}
  - expect-cdr-count: {ah-invocation: 0}
---
name: A held call stays held on a 2G system, where a plain SEND retrieves it
subscribers: {bob: {features: [AH]}}
steps:
  - alice calls bob
  - bob answer-holds
  - bob hands off to legacy
  - bob retrieves
  - expect: {bob: answer-hold, alice: ah-held}
  - bob flashes
  - expect-sent:
      - legacy>a FlashRequest: {CDMA_FeatureIndicator: none}
  - expect: {bob: two-way, alice: talking}
---
name: A 1G system is treated as a 2G one
network:
  hlr: {point-code: 1-1-1}
  home: {point-code: 1-1-2, gateway: true}
  a: {point-code: 1-1-3}
  analog: {point-code: 1-1-9, generation: 1G}
subscribers: {bob: {features: [AH]}}
steps:
  - alice calls bob
  - bob hands off to analog
  - bob answer-holds
  - expect: {bob: alerting, alice: ringback}
  - bob hands off to a
  - bob answer-holds
  - bob hands off to analog
  - expect: {bob: answer-hold, alice: ah-held}
  - bob flashes
  - expect: {bob: two-way, alice: talking}
---
name: A 2G anchor offers no AH, wherever the mobile goes
subscribers: {bob: {features: [AH], at: legacy}}
steps:
  - alice calls bob
  - bob answer-holds
  - expect: {bob: alerting, alice: ringback}
  - bob hands off to b
  - bob answer-holds
  - expect: {bob: two-way, alice: talking}
  - expect-cdr-count: {ah-invocation: 0}
---
name: A 2G tandem relays AH untouched
subscribers: {bob: {features: [AH]}}
steps:
  - alice calls bob
  - bob hands off to legacy
  - bob hands off to c
  - bob answer-holds
  - expect-sent:
      - c>legacy FlashRequest: {CDMA_FeatureIndicator: 3}
      - legacy>a FlashRequest: {CDMA_FeatureIndicator: 3}
  - expect: {bob: answer-hold, alice: ah-held}
---
name: The anchor ignores an AH code from a 2G system behind a tandem
subscribers: {bob: {features: [AH]}}
steps:
  - alice calls bob
  - bob hands off to b
  - bob hands off to legacy
  - bob flashes *45
  - expect: {bob: alerting, alice: ringback}
