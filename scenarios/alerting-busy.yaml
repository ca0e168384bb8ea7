# 3.3.5 step 2-2-8-1: redirection on busy.
name: "Busy: the originating MSC is asked to redirect the call"
subscribers:
  bob: {features: [AH], forward: {CFB: voicemail}, leg: 7}
steps:
  - carol calls bob
  - bob answer-holds
  - alice calls bob
  - expect: {bob: answer-hold, alice: forwarded, voicemail: alerting}
  - expect-sent:
      - a>home RedirectionRequest: {RedirectionReason: busy, LegInformation: "0x00000007"}
      - home>hlr TransferToNumberRequest: {RedirectionReason: busy}
      - hlr>home TransferToNumberRequest result: {Digits: voicemail}
      - home>a RedirectionRequest result
  - expect-clauses: [3.3.5 step 2-2-8-1-1, 3.3.5 step 2-2-8-1-3-1, 3.3.5 step 2-2-8-1-5-1-1]
---
name: "Busy: the serving MSC forwards if the originating MSC takes no redirection"
network:
  hlr: {point-code: 1-1-1}
  home: {point-code: 1-1-2, gateway: true, redirection: false}
  a: {point-code: 1-1-3}
subscribers:
  bob: {features: [AH], forward: {CFB: voicemail}, leg: 7}
steps:
  - carol calls bob
  - bob answer-holds
  - alice calls bob
  - expect: {bob: answer-hold, alice: forwarded, voicemail: alerting}
  - expect-sent:
      - a>hlr TransferToNumberRequest: {RedirectionReason: busy, LegInformation: "0x00000007"}
      - a>home IAM: {Called: voicemail}
  - expect-not-sent: [RedirectionRequest]
  - expect-clauses: [3.3.5 step 2-2-8-1-5-2-1]
---
name: "Busy: the originating MSC serves the mobile, and names its group"
subscribers:
  bob: {features: [AH], forward: {CFB: voicemail}, at: home, leg: 7, group: 9, triggers: {none-reachable: true}}
steps:
  - carol calls bob
  - bob answer-holds
  - alice calls bob
  - expect: {bob: answer-hold, alice: forwarded, voicemail: alerting}
  - expect-sent:
      - home>hlr TransferToNumberRequest: {RedirectionReason: busy, GroupInformation: "0x00000009", LegInformation: none}
  - expect-not-sent: [RedirectionRequest]
  - expect-clauses: [3.3.5 step 2-2-8-1-2-1, 3.3.5 step 2-2-8-1-6-1]
