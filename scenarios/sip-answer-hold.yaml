name: A SIP caller hears Answer Hold after a handoff
subscribers: {bob: {features: [AH]}}
sip: {parties: {alice: {}}}
steps:
  - alice calls bob
  - expect: {alice: ringback, bob: alerting}
  - bob hands off to b
  - bob answer-holds
  - expect: {alice: ah-held, bob: answer-hold}
  - expect-hears: {alice: ah-announcement}
  - expect-sent: [alice>sip INVITE, sip>home IAM, sip>alice 180 INVITE, b>a FlashRequest, home>sip ANM, sip>alice 200 INVITE]
  - wait 20s
  - bob retrieves
  - expect-not-sent: [UPDATE, ANM]
  - expect-hears: {alice: speech, bob: speech}
  - expect-cdrs: [{type: ah-usage, calling: 4155550101, outcome: retrieved, duration_ms: 20000}]
---
name: Answer Hold is notified to a SIP caller by UPDATE (TS 24.410 4.7.1)
options: {ah-notify: true}
subscribers: {bob: {features: [AH]}}
sip: {parties: {alice: {}}}
steps:
  - alice calls bob
  - bob answer-holds
  - expect-sent: [home>sip CPG, sip>alice UPDATE: {Direction: sendonly}, alice>sip 200 UPDATE: {Direction: recvonly}]
  - expect-hears: {alice: ah-announcement}
  - bob retrieves
  - expect-sent: [home>sip CPG, sip>alice UPDATE: {Direction: sendrecv}]
  - expect: {alice: talking}
---
name: A SIP hold reaches ISUP as CPG (TS 24.410 4.7.1)
subscribers: {bob: {features: [AH]}}
sip: {parties: {alice: {}}}
steps:
  - bob calls alice
  - alice answers
  - expect: {alice: talking, bob: two-way}
  - alice holds
  - expect-sent: [CPG: {Notification: 121}]
  - expect-hears: {bob: silence}
  - wait 4s
  - alice resumes
  - expect-sent: [CPG: {Notification: 122}]
  - expect-hears: {bob: speech}
  - expect-cdrs: [{type: hold, holder: 4155550101, outcome: retrieved, duration_ms: 4000}]
---
name: Hold between a SIP party and an ISDN party (TS 24.410 4.7.1)
isdn: {parties: {dave: {}}}
sip: {parties: {alice: {}}}
steps:
  - alice calls dave
  - dave answers
  - dave holds
  - expect-sent: [exchange>sip CPG, sip>alice UPDATE: {Direction: sendonly}]
  - expect: {alice: held, dave: holding}
  - dave retrieves
  - expect-sent: [exchange>sip CPG, sip>alice UPDATE: {Direction: sendrecv}]
  - alice holds
  - expect-sent: [sip>exchange CPG, exchange>dave NOTIFY]
  - expect: {alice: holding, dave: held}
---
name: SIP results for busy, DND, no answer and a caller who gives up
subscribers:
  bob: {features: [AH]}
  erin: {features: [AH, DND]}
sip: {parties: {alice: {}, carol: {}}}
steps:
  - alice calls erin
  - expect: {alice: refused}
  - expect-sent: [sip>alice 403 INVITE]
  - alice calls bob
  - wait 60s
  - expect: {alice: no-answer}
  - expect-sent: [sip>alice 180 INVITE, sip>alice 480 INVITE]
  - alice calls bob
  - alice hangs up
  - expect-sent: [alice>sip CANCEL, sip>alice 487 INVITE, sip>home REL]
  - alice calls bob
  - bob answer-holds
  - carol calls bob
  - expect: {carol: busy}
  - expect-sent: [sip>carol 486 INVITE]
  - alice hangs up
  - expect-cdrs: [{type: ah-usage, outcome: abandoned}]
---
name: A SIP caller is told of forwarding
subscribers:
  bob: {features: [AH], forward: {CFNA: voicemail}}
  erin: {forward: {CFU: carol}}
sip: {parties: {alice: {}, carol: {}}}
steps:
  - alice calls bob
  - wait 20s
  - expect: {alice: forwarded, voicemail: alerting}
  - voicemail answers
  - expect-sent: [sip>alice 180 INVITE, sip>alice 181 INVITE, sip>alice 200 INVITE]
  - alice hangs up
  - alice calls erin
  - expect-sent: [sip>alice 181 INVITE]
  - carol answers
  - expect-hears: {alice: speech, carol: speech}
