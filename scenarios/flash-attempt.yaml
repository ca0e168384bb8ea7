# 3.2.2, In Call MS Flash Attempt.
name: A retrieval is authenticated, and the first AH is not (6.x.1 step n)
options: {authenticate-flash: true}
subscribers: {bob: {features: [AH]}}
steps:
  - alice calls bob
  - bob answer-holds
  - expect: {bob: answer-hold}
  - expect-count: {AuthenticationRequest: 0}
  - bob retrieves
  - expect-sent:
      - a>hlr AuthenticationRequest: {SystemAccessType: flash request}
      - hlr>a AuthenticationRequest result: {RandomVariableUniqueChallenge: any}
      - a>hlr AuthenticationStatusReport: {UniqueChallengeReport: successful}
      - hlr>a AuthenticationStatusReport result: {DenyAccess: none}
  - expect: {bob: two-way, alice: talking}
  - expect-clauses: [3.2.2 step 1-1, 3.2.2 step 1-2]
---
name: After a handoff the flash is acknowledged, then challenged through the tandem
options: {authenticate-flash: true}
subscribers: {bob: {features: [AH]}}
steps:
  - alice calls bob
  - bob answer-holds
  - bob hands off to b
  - bob hands off to c
  - bob retrieves
  - expect-sent:
      - b>a FlashRequest
      - a>b FlashRequest result
      - a>hlr AuthenticationRequest
      - a>b AuthenticationDirectiveForward
      - b>c AuthenticationDirectiveForward
      - c>b AuthenticationDirectiveForward result
      - b>a AuthenticationDirectiveForward result
      - a>hlr AuthenticationStatusReport
  - expect: {bob: two-way, alice: talking}
---
name: A flash that fails authentication changes nothing
options: {authenticate-flash: true}
subscribers: {bob: {features: [AH]}}
steps:
  - alice calls bob
  - bob answer-holds
  - bob fails authentication
  - bob retrieves
  - expect-sent:
      - a>hlr AuthenticationStatusReport: {UniqueChallengeReport: failed}
  - expect: {bob: answer-hold, alice: ah-held}
  - expect-clauses: [3.2.2 step 1-3-1]
  - expect-problems: [authentication failed]
  - bob passes authentication
  - bob retrieves
  - expect: {bob: two-way, alice: talking}
---
name: AH on a waiting call is authenticated
options: {authenticate-flash: true}
subscribers: {bob: {features: [AH, CW]}}
steps:
  - alice calls bob
  - bob answers
  - carol calls bob
  - bob fails authentication
  - bob answer-holds
  - expect: {bob: cw-notification, carol: ringback}
  - bob passes authentication
  - bob answer-holds
  - expect: {bob: two-way-ah, carol: ah-held}
  - expect-count: {AuthenticationRequest: 2}
---
name: A flash whose authentication gets no reply changes nothing
options: {authenticate-flash: true}
subscribers: {bob: {features: [AH]}}
steps:
  - alice calls bob
  - bob answer-holds
  - drop next AuthenticationRequest
  - bob retrieves
  - wait 30s
  - expect: {bob: answer-hold, alice: ah-held}
  - bob retrieves
  - expect: {bob: two-way, alice: talking}
---
name: A flash answers a waiting call, and the next swaps the two (steps 3-1, 3-2)
options: {warning-tone: true}
subscribers: {bob: {features: [CW]}}
steps:
  - alice calls bob
  - bob answers
  - carol calls bob
  - bob flashes
  - expect: {bob: two-way-cw, alice: held, carol: talking}
  - expect-tone: {bob: warning-tone}
  - expect-clauses: [3.2.2 step 3-2-1, 3.2.2 step 3-2-2, 3.2.2 step 3-2-3]
  - bob flashes
  - expect: {bob: two-way-cw, alice: talking, carol: held}
  - expect-clauses: [3.2.2 step 3-1-1, 3.2.2 step 3-1-2, 3.2.2 step 3-1-3]
---
name: With 3WC a flash joins the held party (step 3-3)
options: {warning-tone: true}
subscribers: {bob: {features: [AH, CW, 3WC]}}
parties: {carol: {}}
steps:
  - alice calls bob
  - bob answers
  - bob flashes carol
  - expect: {bob: second-leg, alice: held, carol: alerting}
  - expect-clauses: [3.2.2 step 3-6-1, 3.2.2 step 3-6-4]
  - carol answers
  - bob flashes
  - expect: {bob: three-way, alice: talking, carol: talking}
  - expect-tone: {bob: warning-tone}
  - expect-clauses: [3.2.2 step 3-3-1, 3.2.2 step 3-3-2]
  - dave calls bob
  - expect: {bob: three-way, dave: busy}
  - bob hangs up
  - expect: {bob: idle, alice: idle, carol: idle}
---
name: With CT a flash drops the second party (step 3-4)
options: {warning-tone: true}
subscribers: {bob: {features: [AH, CW, CT]}}
parties: {carol: {}}
steps:
  - alice calls bob
  - bob answers
  - bob flashes carol
  - carol answers
  - dave calls bob
  - expect: {dave: busy}
  - bob flashes
  - expect: {bob: two-way, alice: talking, carol: idle}
  - expect-tone: {bob: warning-tone}
  - expect-clauses: [3.2.2 step 3-4-1, 3.2.2 step 3-4-2, 3.2.2 step 3-4-3]
---
name: A flash holds a call, and the next connects it again (steps 3-5, 3-6)
options: {warning-tone: true}
subscribers: {bob: {features: [AH]}}
steps:
  - alice calls bob
  - bob answers
  - bob flashes
  - expect: {bob: consulting, alice: held}
  - expect-clauses: [3.2.2 step 3-6-1, 3.2.2 step 3-6-2-1]
  - bob flashes
  - expect: {bob: two-way, alice: talking}
  - expect-tone: {bob: warning-tone}
  - expect-clauses: [3.2.2 step 3-5-1, 3.2.2 step 3-5-2]
  - expect-cdr-count: {ah-invocation: 0}
---
name: The digits of a new leg may follow the flash (step 3-6-2-1)
subscribers: {bob: {features: [3WC]}}
parties: {carol: {}}
steps:
  - alice calls bob
  - bob answers
  - bob hands off to b
  - bob flashes
  - bob flashes carol
  - expect-sent:
      - b>a FlashRequest: {Digits: carol}
      - a>home IAM: {Called: carol, Calling: bob}
  - expect: {bob: second-leg, alice: held, carol: alerting}
