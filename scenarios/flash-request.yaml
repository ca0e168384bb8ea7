# 4.15.1, Serving MSC Initiating a Flash Request, and table 37.
name: FlashRequest carries the parameters of table 37
subscribers: {bob: {features: [AH], min: "2125550142", esn: "82001234"}}
steps:
  - alice calls bob
  - bob hands off to b
  - bob answer-holds
  - expect-sent:
      - b>a FlashRequest:
          Digits: any
          InterMSCCircuitID: any
          MobileIdentificationNumber: "2125550142"
          ElectronicSerialNumber: "0x82001234"
          CDMA_FeatureIndicator: 3
          ConfidentialityModes: none
      - a>b FlashRequest result
  - expect-clauses: [4.15.1 step 1, 4.15.1 step 2, 4.15.1 step 3, 4.15.1 step 4, 4.15.1 step X-1, 4.15.1 step 7, 4.15.1 step 8, 4.15.1 step 10-1]
  - bob retrieves
  - expect-sent:
      - b>a FlashRequest: {CDMA_FeatureIndicator: 4}
  - bob flashes
  - expect-sent:
      - b>a FlashRequest: {Digits: any, CDMA_FeatureIndicator: none}
  - wait 1m
  - expect-problems: none
---
name: ConfidentialityModes is sent when an SMEKEY was provided (step 5)
subscribers: {bob: {features: [AH], encrypt: true}}
steps:
  - alice calls bob
  - bob hands off to b
  - bob answer-holds
  - expect-sent:
      - a>b FacilitiesDirective2: {SignalingMessageEncryptionKey: any}
      - b>a FlashRequest: {ConfidentialityModes: any}
  - expect-clauses: [4.15.1 step 5-1]
  - expect: {bob: answer-hold, alice: ah-held}
---
name: A lost invocation is not sent again, and a retrieval then answers the call (step 12)
subscribers: {bob: {features: [AH]}}
steps:
  - alice calls bob
  - bob hands off to b
  - drop next FlashRequest
  - bob answer-holds
  - wait 14s
  - expect-problems: none
  - wait 1s
  - expect-clauses: [4.15.1 step 12-1]
  - expect-count: {FlashRequest: 1, ANM: 0}
  - expect: {bob: alerting, alice: ringback}
  - bob retrieves
  - expect: {bob: two-way, alice: talking}
  - expect-cdr-count: {ah-invocation: 0}
---
name: A lost result leaves the call held
subscribers: {bob: {features: [AH]}}
steps:
  - alice calls bob
  - bob hands off to b
  - drop next FlashRequest result
  - bob answer-holds
  - wait 1m
  - expect-clauses: [4.15.1 step 12-1]
  - expect-count: {FlashRequest: 1}
  - expect: {bob: answer-hold, alice: ah-held}
---
name: A result that comes after FRT touches nothing
subscribers: {bob: {features: [AH]}}
steps:
  - alice calls bob
  - bob hands off to b
  - delay next FlashRequest result by 20s
  - bob answer-holds
  - wait 30s
  - expect: {bob: answer-hold, alice: ah-held}
  - bob retrieves
  - expect: {bob: two-way, alice: talking}
---
name: A flash that arrives twice acts once
subscribers: {bob: {features: [AH]}}
steps:
  - alice calls bob
  - bob answer-holds
  - bob hands off to b
  - duplicate next FlashRequest
  - bob flashes
  - expect: {bob: two-way, alice: talking}
  - expect-cdr-count: {ah-invocation: 1, ah-usage: 1}
---
name: A flash that crosses a release gets an error (step 11)
subscribers: {bob: {features: [AH]}}
steps:
  - alice calls bob
  - bob hands off to b
  - delay next FlashRequest by 1s
  - bob answer-holds
  - alice hangs up
  - wait 1s
  - expect-sent: [a>b FlashRequest error]
  - expect-clauses: [4.15.1 step 11-1, 4.15.1 step 11-2]
  - expect: {bob: idle, alice: idle}
  - expect-count: {FlashRequest: 1, ANM: 0}
  - expect-cdr-count: {ah-invocation: 0}
---
name: A flash that crosses a handoff forward still acts
subscribers: {bob: {features: [AH]}}
steps:
  - alice calls bob
  - bob hands off to b
  - delay next FlashRequest by 1s
  - bob answer-holds
  - bob hands off to c
  - wait 1s
  - expect: {bob: answer-hold, alice: ah-held}
  - bob retrieves
  - expect: {bob: two-way, alice: talking}
---
name: A flash that a handoff back overtakes is refused, and the call is kept
subscribers: {bob: {features: [AH]}}
steps:
  - alice calls bob
  - bob answer-holds
  - bob hands off to b
  - delay next FlashRequest by 1s
  - bob retrieves
  - bob hands off to a
  - wait 1s
  - expect-sent: [a>b FlashRequest error]
  - expect: {bob: answer-hold, alice: ah-held}
  - bob retrieves
  - expect: {bob: two-way, alice: talking}
---
name: A flash while a handoff is being prepared acts at once
subscribers: {bob: {features: [AH]}}
steps:
  - alice calls bob
  - delay next FacilitiesDirective2 result by 1s
  - bob hands off to b
  - bob answer-holds
  - expect: {bob: answer-hold, alice: ah-held}
  - wait 1s
  - expect-at: {bob: b}
  - bob retrieves
  - expect: {bob: two-way, alice: talking}
