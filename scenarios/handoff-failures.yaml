# A handoff that fails leaves the call, and its hold, where they were.
name: A target with no channel refuses the handoff
subscribers: {bob: {features: [AH]}}
steps:
  - alice calls bob
  - bob answer-holds
  - b has 0 channels
  - bob hands off to b
  - expect-sent:
      - b>a FacilitiesDirective2 error: {ErrorCode: ResourceShortage}
  - expect-at: {bob: a}
  - bob retrieves
  - expect: {bob: two-way, alice: talking}
---
name: A handoff that gets no reply times out, and can be tried again
subscribers: {bob: {features: [AH]}}
steps:
  - alice calls bob
  - bob answer-holds
  - drop next FacilitiesDirective2 result
  - bob hands off to b
  - wait 30s
  - expect-at: {bob: a}
  - expect: {bob: answer-hold, alice: ah-held}
  - bob hands off to b
  - expect-at: {bob: b}
  - bob retrieves
  - expect: {bob: two-way, alice: talking}
---
name: A mobile that never arrives stays with its old MSC
subscribers: {bob: {features: [AH]}}
steps:
  - alice calls bob
  - bob answer-holds
  - bob misses the next handoff
  - bob hands off to b
  - wait 30s
  - expect-sent:
      - a>b FacilitiesRelease: {ReleaseReason: "handoff aborted, not received"}
  - expect-not-sent: [MobileOnChannel]
  - expect-at: {bob: a}
  - bob retrieves
  - expect: {bob: two-way, alice: talking}
---
name: A refused handoff back keeps the circuit
subscribers: {bob: {features: [AH]}}
steps:
  - alice calls bob
  - bob answer-holds
  - bob hands off to b
  - a has 0 channels
  - bob hands off to a
  - expect-sent: [a>b HandoffBack2 error]
  - expect-at: {bob: b}
  - bob retrieves
  - expect: {bob: two-way, alice: talking}
---
name: A mobile that misses a handoff back stays where it is served
subscribers: {bob: {features: [AH]}}
steps:
  - alice calls bob
  - bob answer-holds
  - bob hands off to b
  - bob misses the next handoff
  - bob hands off to a
  - wait 30s
  - expect-at: {bob: b}
  - bob retrieves
  - expect: {bob: two-way, alice: talking}
---
name: A HandoffToThird that fails keeps the old path
options: {path-minimization: true}
subscribers: {bob: {features: [AH]}}
steps:
  - alice calls bob
  - bob answer-holds
  - bob hands off to b
  - c has 0 channels
  - bob hands off to c
  - expect-sent: [a>b HandoffToThird2 error]
  - expect-at: {bob: b}
  - bob retrieves
  - expect: {bob: two-way, alice: talking}
---
name: With every circuit busy there is no handoff, until one is free
network:
  hlr: {point-code: 1-1-1}
  home: {point-code: 1-1-2, gateway: true}
  a: {point-code: 1-1-3, circuits: 2}
  b: {point-code: 1-1-4, circuits: 2}
subscribers: {bob: {features: [AH]}, sue: {features: [AH]}}
steps:
  - alice calls bob
  - bob hands off to b
  - carol calls sue
  - sue answer-holds
  - sue hands off to b
  - expect-at: {bob: b, sue: a}
  - expect-problems: [no handoff circuit]
  - alice hangs up
  - sue hands off to b
  - expect-at: {sue: b}
  - expect: {sue: answer-hold, carol: ah-held}
---
name: A caller who leaves during a handoff leaves nothing behind
subscribers: {bob: {features: [AH]}}
steps:
  - alice calls bob
  - bob answer-holds
  - delay next FacilitiesDirective2 result by 1s
  - bob hands off to b
  - alice hangs up
  - wait 30s
  - expect: {bob: idle, alice: idle}
  - expect-cdrs: [{type: ah-usage, outcome: abandoned}]
---
name: A lost FacilitiesRelease is followed by ResetCircuit
subscribers: {bob: {features: [AH]}}
steps:
  - alice calls bob
  - bob hands off to b
  - bob answer-holds
  - drop next FacilitiesRelease
  - alice hangs up
  - wait 30s
  - expect-sent: [a>b FacilitiesRelease, a>b ResetCircuit, b>a ResetCircuit result]
  - expect: {bob: idle}
  - carol calls bob
  - expect: {bob: alerting}
---
name: Resetting the idle circuits spares a held call
network:
  hlr: {point-code: 1-1-1}
  home: {point-code: 1-1-2, gateway: true}
  a: {point-code: 1-1-3, circuits: 4, trunks: 4}
  b: {point-code: 1-1-4, circuits: 4, trunks: 4}
subscribers: {bob: {features: [AH]}}
steps:
  - alice calls bob
  - bob hands off to b
  - bob answer-holds
  - a resets its circuits to b
  - expect-sent: [a>b ResetCircuit, b>a ResetCircuit result]
  - expect: {bob: answer-hold, alice: ah-held}
  - bob retrieves
  - expect: {bob: two-way, alice: talking}
