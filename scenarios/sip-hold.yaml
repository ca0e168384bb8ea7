name: SIP hold and resume without an announcement (TS 24.410 A.1.1, A.2.1)
sip: {parties: {alice: {}, carol: {}}}
steps:
  - alice calls carol
  - expect: {alice: ringback, carol: alerting}
  - carol answers
  - alice holds
  - expect: {alice: holding, carol: held}
  - expect-hears: {alice: silence, carol: silence}
  - expect-sent:
      - alice>sip INVITE: {Direction: sendonly}
      - sip>carol INVITE: {Direction: sendonly}
      - carol>sip 200 INVITE: {Direction: recvonly}
      - sip>alice 200 INVITE: {Direction: recvonly}
      - alice>sip ACK
      - sip>carol ACK
  - wait 10s
  - alice resumes
  - expect: {alice: talking, carol: talking}
  - expect-hears: {alice: speech, carol: speech}
  - expect-sent:
      - sip>carol INVITE: {Direction: sendrecv}
      - sip>alice 200 INVITE: {Direction: sendrecv}
  - carol hangs up
  - expect-cdrs:
      - {type: hold, holder: 4155550101, outcome: retrieved, duration_ms: 10000}
      - {type: call, calling: 4155550101, called: 4155550102, outcome: completed}
---
name: SIP hold and resume with an announcement, by UPDATE (TS 24.410 A.1.2, A.2.2)
sip: {announce: true, parties: {alice: {}, carol: {}}}
steps:
  - alice calls carol
  - carol answers
  - carol holds by UPDATE
  - expect: {alice: held, carol: holding}
  - expect-hears: {alice: hold-announcement, carol: silence}
  - expect-sent:
      - sip>alice UPDATE: {Direction: sendonly}
      - sip>carol 200 UPDATE: {Direction: recvonly}
  - wait 5m
  - expect-sent: [sip>alice OPTIONS, alice>sip 200 OPTIONS]
  - carol resumes by UPDATE
  - expect-hears: {alice: speech, carol: speech}
  - expect-cdrs: [{type: hold, holder: 4155550102, outcome: retrieved, duration_ms: 300000}]
---
name: A conference hears no announcement (TS 24.410 4.6.6)
sip: {announce: true, parties: {alice: {}, bridge: {focus: true}}}
steps:
  - alice calls bridge
  - bridge answers
  - alice holds
  - expect: {bridge: held}
  - expect-hears: {bridge: silence}
---
name: One SIP stream is held while the other flows (TS 24.410 4.5.2.1)
sip: {announce: true, parties: {alice: {video: true}, carol: {video: true}}}
steps:
  - alice calls carol
  - carol answers
  - alice holds the video stream
  - expect-sent: [sip>carol INVITE: {Direction: "audio sendrecv, video sendonly"}]
  - expect-hears: {alice: speech, carol: speech}
  - alice holds the audio stream by UPDATE
  - expect-hears: {alice: silence, carol: hold-announcement}
  - alice resumes
  - expect-sent: [sip>carol INVITE: {Direction: "audio sendrecv, video sendrecv"}]
  - expect: {alice: talking, carol: talking}
---
name: Both SIP parties hold at once
sip: {parties: {alice: {}, carol: {}}}
steps:
  - alice calls carol
  - carol answers
  - delay next sip>carol INVITE by 100ms
  - delay next carol>sip INVITE by 50ms
  - delay next sip>carol 491 INVITE by 100ms
  - alice holds
  - carol holds
  - wait 150ms
  - expect-sent: [sip>carol 491 INVITE, carol>sip 491 INVITE, sip>alice 491 INVITE]
  - expect: {alice: talking, carol: talking}
  - wait 5s
  - expect-sent:
      - carol>sip INVITE: {Direction: sendonly}
      - alice>sip INVITE: {Direction: inactive}
  - expect: {alice: holding, carol: holding}
  - alice resumes
  - expect-sent:
      - sip>carol INVITE: {Direction: recvonly}
      - sip>alice 200 INVITE: {Direction: sendonly}
  - expect: {alice: held, carol: holding}
  - alice hangs up
  - expect-cdrs:
      - {type: hold, holder: 4155550101, outcome: retrieved}
      - {type: hold, holder: 4155550102, outcome: abandoned}
---
name: A SIP caller never holds an emergency call (TS 24.410 4.5.2.1)
sip: {parties: {alice: {}, rescue: {number: 911}}}
steps:
  - alice calls rescue
  - rescue answers
  - expect-sent: [sip>rescue ACK]
  - alice holds
  - expect-not-sent: [INVITE, UPDATE]
  - expect: {alice: talking, rescue: talking}
  - rescue holds
  - expect: {alice: held}
---
name: A SIP hold survives lost and repeated messages
sip: {parties: {alice: {}, carol: {}}}
steps:
  - alice calls carol
  - carol answers
  - duplicate next alice>sip INVITE
  - drop next carol>sip 200 INVITE
  - drop next alice>sip ACK
  - alice holds
  - expect: {alice: talking}
  - wait 2s
  - expect: {alice: holding, carol: held}
  - duplicate next BYE
  - alice hangs up
  - expect-count: {sip>carol BYE: 1}
  - expect-cdrs: [{type: hold, outcome: released, duration_ms: 1500}]
