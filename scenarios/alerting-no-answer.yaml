# 3.3.5 step 1-21: redirection on no answer.
name: "No answer: the originating MSC is asked to redirect the call"
subscribers:
  bob: {features: [AH], forward: {CFNA: voicemail}, leg: 7}
steps:
  - alice calls bob
  - wait 20s
  - expect: {bob: idle, alice: forwarded, voicemail: alerting}
  - expect-sent:
      - a>home RedirectionRequest: {RedirectionReason: no answer, LegInformation: "0x00000007"}
      - home>hlr TransferToNumberRequest: {RedirectionReason: no answer}
      - hlr>home TransferToNumberRequest result: {Digits: voicemail}
      - home>a RedirectionRequest result
  - expect-clauses: [3.3.5 step 1-21-1, 3.3.5 step 1-21-3-1, 3.3.5 step 1-21-6-1]
---
name: "No answer: the serving MSC forwards if the originating MSC takes no redirection"
network:
  hlr: {point-code: 1-1-1}
  home: {point-code: 1-1-2, gateway: true, redirection: false}
  a: {point-code: 1-1-3}
subscribers:
  bob: {features: [AH], forward: {CFNA: voicemail}, leg: 7}
steps:
  - alice calls bob
  - wait 20s
  - expect: {bob: idle, alice: forwarded, voicemail: alerting}
  - expect-sent:
      - a>hlr TransferToNumberRequest: {RedirectionReason: no answer, LegInformation: "0x00000007"}
      - a>home IAM: {Called: voicemail}
  - expect-not-sent: [RedirectionRequest]
  - expect-clauses: [3.3.5 step 1-21-7-1]
---
name: "No answer: the originating MSC serves the mobile, and names its group"
subscribers:
  bob: {features: [AH], forward: {CFNA: voicemail}, at: home, leg: 7, group: 9, triggers: {none-reachable: true}}
steps:
  - alice calls bob
  - wait 20s
  - expect: {bob: idle, alice: forwarded, voicemail: alerting}
  - expect-sent:
      - home>hlr TransferToNumberRequest: {RedirectionReason: no answer, GroupInformation: "0x00000009", LegInformation: none}
  - expect-not-sent: [RedirectionRequest]
  - expect-clauses: [3.3.5 step 1-21-2-1, 3.3.5 step 1-21-5-1]
---
name: "No answer: the timer runs for 20 s by default"
subscribers: {bob: {features: [AH], forward: {CFNA: voicemail}}}
steps:
  - alice calls bob
  - expect-clauses: [3.3.5 step 1-12-2-2-1]
  - wait 19s
  - expect: {bob: alerting, alice: ringback}
  - wait 1s
  - expect: {bob: idle, alice: forwarded}
  - voicemail answers
  - expect: {alice: talking, voicemail: talking}
---
name: "No answer: a trigger starts the timer, and NoAnswerTime sets it"
subscribers:
  bob: {features: [AH], forward: {CFD: voicemail}, triggers: {no-answer: launch}, no-answer-time: 8s, leg: 7}
steps:
  - alice calls bob
  - expect-sent:
      - hlr>a RoutingRequest: {TerminationTriggers: any, NoAnswerTime: "0x08"}
  - expect-clauses: [3.3.5 step 1-12-1, 3.3.5 step 1-12-2-1-1, 3.3.5 step 1-14-1]
  - wait 7s
  - expect: {bob: alerting}
  - wait 1s
  - expect: {bob: idle, alice: forwarded, voicemail: alerting}
---
name: "No answer: the timer runs for a waiting call too"
subscribers: {bob: {features: [AH, CW], forward: {CFNA: voicemail}}}
steps:
  - alice calls bob
  - bob answers
  - carol calls bob
  - wait 20s
  - expect: {bob: two-way, alice: talking, carol: forwarded, voicemail: alerting}
---
name: "No answer: a trigger with no number to forward to ends the call"
subscribers: {bob: {features: [AH], triggers: {no-answer: launch}}}
steps:
  - alice calls bob
  - wait 20s
  - expect-sent: [a>home RedirectionRequest, home>hlr TransferToNumberRequest]
  - expect: {bob: idle, alice: no-answer}
---
name: "No answer: AH cannot take a call that is being redirected"
subscribers: {bob: {features: [AH], forward: {CFNA: voicemail}}}
steps:
  - alice calls bob
  - delay next RedirectionRequest by 2s
  - wait 21s
  - bob answer-holds
  - wait 1s
  - expect: {bob: idle, alice: forwarded, voicemail: alerting}
  - expect-cdr-count: {ah-invocation: 0}
