# ISDN Call Hold in the ANSI profile. Clause numbers are those of ATIS-1000616.
name: ISDN hold, second call and retrieval
isdn:
  parties:
    ann: {reserve: 1}
    ben: {}
    cy: {}
steps:
  - ann calls ben
  - expect: {ann: ringback, ben: alerting}
  - ben answers
  - ann holds
  - expect: {ann: holding, ben: held}
  - expect-hears: {ann: silence, ben: silence}
  - expect-sent:
      - ann>exchange HOLD
      - exchange>ann HOLD ACKNOWLEDGE
      - exchange>ben NOTIFY: {Notification: remote hold}
  - expect-isdn:
      ann: {aux: call-held, channel: none, reserved: 1, free: 1}
      ben: {remote-hold: true}
  - ann calls cy
  - cy answers
  - expect: {ann: talking, ben: held, cy: talking}
  - wait 20s
  - ann hangs up
  - ann retrieves
  - expect: {ann: talking, ben: talking, cy: idle}
  - expect-sent:
      - ann>exchange RETRIEVE: {Channel: none}
      - exchange>ann RETRIEVE ACKNOWLEDGE: {Channel: B1}
      - exchange>ben NOTIFY: {Notification: remote retrieval}
  - expect-isdn:
      ann: {aux: idle, channel: 1, reserved: 0}
      ben: {remote-hold: false}
  - expect-cdrs:
      - {type: hold, holder: "5550101", called: "5550102", outcome: retrieved, duration_ms: 20000}
---
name: ISDN hold without notification
isdn:
  parties:
    ann: {notify: false}
    ben: {}
steps:
  - ann calls ben
  - ben answers
  - ann holds
  - expect: {ben: held}
  - ann retrieves
  - expect-count: {NOTIFY: 0, RETRIEVE ACKNOWLEDGE: 1}
---
name: ISDN Call Hold is given and withdrawn
isdn:
  parties: {ann: {hold: false}}
steps:
  - ann calls 5550100
  - ann gains call hold
  - ann holds
  - expect: {ann: holding}
  - ann loses call hold
  - ann retrieves
  - ann holds
  - expect-isdn: {ann: {cause: 50}}
  - expect: {ann: talking}
---
name: ISDN retrieval cases a to d
isdn:
  parties: {ann: {}, ben: {}}
steps:
  - ann calls ben
  - ben answers
  - ann holds
  - ann calls 5550100                       # the test line, on B1
  - ann retrieves on channel 1
  - expect-isdn: {ann: {cause: 44, held: 1}}
  - ann retrieves on channel 2
  - expect-sent: [RETRIEVE REJECT, RETRIEVE ACKNOWLEDGE: {Channel: none}]
  - expect-isdn: {ann: {cause: none, channel: 2}}
  - ann holds ben
  - ann retrieves ben preferring channel 1
  - expect-sent: [RETRIEVE: {Channel: B1 preferred}, RETRIEVE ACKNOWLEDGE: {Channel: B2}]
  - ann holds ben
  - ann retrieves on any channel
  - expect-sent: [RETRIEVE: {Channel: any channel}, RETRIEVE ACKNOWLEDGE: {Channel: B2}]
  - ann holds ben
  - ann calls 5550100                       # on B2
  - ann retrieves
  - expect-isdn: {ann: {cause: 34, held: 1}}
  - expect: {ben: held}
---
name: ISDN rejections in the ANSI profile
isdn:
  hold-capacity: 1
  parties:
    ann: {rate: primary}
    ben: {hold: false}
    cy: {}
steps:
  - ann calls ben
  - ben answers
  - ben holds
  - expect-isdn: {ben: {cause: 50, aux: idle}}
  - ann sends RETRIEVE
  - expect-isdn: {ann: {cause: 101, aux: idle}}
  - expect-count: {NOTIFY: 0}
  - ann holds
  - ann sends HOLD
  - expect-isdn: {ann: {cause: 101, aux: call-held}}
  - ann calls cy with bearer packet
  - cy sends HOLD
  - expect-isdn: {cy: {cause: 51, aux: idle}}
  - ann hangs up
  - ann calls cy with bearer data
  - cy sends HOLD                           # not yet answered
  - expect-isdn: {cy: {cause: 101, aux: idle}}
  - cy answers
  - cy holds
  - expect-isdn: {cy: {cause: 34, aux: idle}}
---
name: ISDN hold before answer is notified at the answer
isdn:
  parties: {ann: {}, ben: {}}
steps:
  - ann calls ben
  - ann holds
  - expect-sent: [ALERTING: {Signal: ring back tone on}, HOLD ACKNOWLEDGE: {Signal: tones off}]
  - expect-count: {NOTIFY: 0}
  - ben answers
  - expect-sent: [ben>exchange CONNECT, exchange>ben NOTIFY: {Notification: remote hold}]
  - expect: {ann: holding, ben: held}
---
name: ISDN hold and retrieval before answer cancel each other
isdn:
  parties: {ann: {}, ben: {}}
steps:
  - ann calls ben
  - ann holds
  - ann retrieves
  - expect-sent: [RETRIEVE ACKNOWLEDGE: {Signal: ring back tone on}]
  - expect-hears: {ann: ringback}
  - ben answers
  - expect: {ann: talking, ben: talking}
  - expect-count: {NOTIFY: 0}
---
name: ISDN parties hold each other
isdn:
  parties: {ann: {}, ben: {}}
steps:
  - ann calls ben
  - ben answers
  - ann holds
  - wait 5s
  - ben holds
  - expect: {ann: holding, ben: holding}
  - expect-isdn: {ann: {remote-hold: true}, ben: {remote-hold: true}}
  - wait 5s
  - ann retrieves
  - expect: {ann: held, ben: holding}
  - wait 1s
  - ben retrieves
  - expect: {ann: talking, ben: talking}
  - expect-cdrs:
      - {type: hold, holder: "5550101", duration_ms: 10000}
      - {type: hold, holder: "5550102", duration_ms: 6000}
---
name: ISDN held calls are cleared by either party
isdn:
  parties: {ann: {reserve: 1}, ben: {}, cy: {}}
steps:
  - ann calls ben
  - ben answers
  - ann holds
  - ann calls cy
  - cy answers
  - ann holds
  - ben hangs up
  - expect-sent: [ben>exchange DISCONNECT, exchange>ann RELEASE: {Cause: 16}]
  - expect-isdn: {ann: {held: 1, reserved: 1}}
  - ann hangs up on cy
  - expect-sent: [ann>exchange RELEASE, exchange>cy DISCONNECT, exchange>ann RELEASE COMPLETE]
  - expect-isdn: {ann: {calls: 0, reserved: 0, free: 2}}
  - expect-cdrs: [{type: hold, outcome: abandoned}, {type: hold, outcome: released}]
---
name: ISDN guard timer CH-T1
isdn:
  CH-T1: 30m
  parties: {ann: {}, ben: {}}
steps:
  - ann calls ben
  - ben answers
  - ann holds
  - wait 29m59s
  - expect: {ann: holding, ben: held}
  - wait 1s
  - expect-sent: [exchange>ann RELEASE: {Cause: 102}, exchange>ben DISCONNECT: {Cause: 41}]
  - expect: {ann: idle, ben: idle}
  - expect-cdrs: [{type: hold, outcome: guard-expired, duration_ms: 1800000}]
---
name: ISDN lost requests and answers, T-hld and T-ret
isdn:
  T-ret: 2s
  parties: {ann: {}}
steps:
  - ann calls 5550100
  - drop next HOLD ACKNOWLEDGE
  - ann holds
  - expect-isdn: {ann: {aux: hold-request}}
  - wait 4s
  - expect-isdn: {ann: {aux: idle}}
  - ann holds                               # the cause tells the terminal that the call is held
  - expect-isdn: {ann: {aux: call-held, cause: 101}}
  - drop next RETRIEVE
  - ann retrieves
  - expect-isdn: {ann: {aux: retrieve-request}}
  - wait 2s
  - expect-isdn: {ann: {aux: call-held}}
  - ann retrieves
  - expect: {ann: talking}
---
name: ISDN requests cross each other, the answer and the clearing
isdn:
  parties: {ann: {}, ben: {}}
steps:
  - ann calls ben
  - delay next HOLD by 1s
  - ann holds
  - ben answers
  - ben holds
  - wait 1s
  - expect-isdn:
      ann: {aux: call-held, remote-hold: true}
      ben: {aux: call-held, remote-hold: true}
  - delay next exchange>ann RELEASE by 1s
  - ben hangs up
  - ann retrieves
  - wait 1s
  - expect: {ann: idle}
  - ann calls ben
  - ben answers
  - delay next exchange>ann DISCONNECT by 1s
  - ben hangs up
  - ann holds
  - wait 1s
  - expect: {ann: idle}
  - expect-count: {HOLD: 3, HOLD ACKNOWLEDGE: 2, HOLD REJECT: 0, RETRIEVE ACKNOWLEDGE: 0, RETRIEVE REJECT: 0}
---
name: ISDN data link drops with one call held and one active
isdn:
  parties: {ann: {reserve: 2}, ben: {}, cy: {}}
steps:
  - ann calls ben
  - ben answers
  - ann holds
  - ann calls cy
  - cy answers
  - wait 7s
  - ann loses the data link
  - expect: {ann: idle, ben: idle, cy: idle}
  - expect-isdn:
      ann: {reserved: 0, free: 2}
      ben: {cause: 27}
      cy: {cause: 27}
  - expect-cdrs:
      - {type: hold, outcome: interrupted, duration_ms: 7000}
      - {type: call, called: "5550102"}
      - {type: call, called: "5550103"}
  - ann regains the data link
  - ben calls ann
  - expect: {ann: alerting}
---
name: ISDN message out of place touches no call
isdn:
  parties: {ann: {}, ben: {}}
steps:
  - ann calls ben
  - ben answers
  - ann holds
  - ann sends "08 01 55 31"                 # RETRIEVE for a call that does not exist
  - expect-sent: [exchange>ann RELEASE COMPLETE: {Cause: 81}]
  - ann sends "08 01 01 33"                 # RETRIEVE ACKNOWLEDGE, from the wrong side
  - expect-sent: [exchange>ann STATUS: {Cause: 101, State: active}]
  - expect: {ann: holding, ben: held}
