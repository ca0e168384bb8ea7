# 3.3.5 step 1-1-1-5-1: redirection on no page response.
name: "No page response: the originating MSC is asked to redirect the call"
subscribers:
  bob: {features: [AH], forward: {CFNA: voicemail}, leg: 7}
steps:
  - bob switches off
  - alice calls bob
  - wait 20s
  - expect: {bob: idle, alice: forwarded, voicemail: alerting}
  - expect-sent:
      - a>home RedirectionRequest: {RedirectionReason: no page response, LegInformation: "0x00000007"}
      - home>hlr TransferToNumberRequest: {RedirectionReason: no page response}
      - hlr>home TransferToNumberRequest result: {Digits: voicemail}
      - home>a RedirectionRequest result
  - expect-clauses: [3.3.5 step 1-1-1-5-1-1, 3.3.5 step 1-1-1-5-1-3-1, 3.3.5 step 1-1-1-5-1-6-1]
---
name: "No page response: the serving MSC forwards if the originating MSC takes no redirection"
network:
  hlr: {point-code: 1-1-1}
  home: {point-code: 1-1-2, gateway: true, redirection: false}
  a: {point-code: 1-1-3}
subscribers:
  bob: {features: [AH], forward: {CFNA: voicemail}, leg: 7}
steps:
  - bob switches off
  - alice calls bob
  - wait 20s
  - expect: {bob: idle, alice: forwarded, voicemail: alerting}
  - expect-sent:
      - a>hlr TransferToNumberRequest: {RedirectionReason: no page response, LegInformation: "0x00000007"}
      - a>home IAM: {Called: voicemail}
  - expect-not-sent: [RedirectionRequest]
  - expect-clauses: [3.3.5 step 1-1-1-5-1-7-1]
---
name: "No page response: the originating MSC serves the mobile, and names its group"
subscribers:
  bob: {features: [AH], forward: {CFNA: voicemail}, at: home, leg: 7, group: 9, triggers: {none-reachable: true}}
steps:
  - bob switches off
  - alice calls bob
  - wait 20s
  - expect: {bob: idle, alice: forwarded, voicemail: alerting}
  - expect-sent:
      - home>hlr TransferToNumberRequest: {RedirectionReason: no page response, GroupInformation: "0x00000009", LegInformation: none}
  - expect-not-sent: [RedirectionRequest]
  - expect-clauses: [3.3.5 step 1-1-1-5-1-2-1, 3.3.5 step 1-1-1-5-1-5-1]
