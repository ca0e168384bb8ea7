# Call Hold across ISUP: between exchanges, and with mobiles.
name: ISDN notification between exchanges
network:
  hlr: {point-code: 1-1-1}
  home: {point-code: 1-1-2}
  east: {role: exchange, point-code: 1-1-7}
  west: {role: exchange, point-code: 1-1-9}
isdn:
  parties:
    ann: {at: east}
    ben: {at: west}
steps:
  - ann calls ben
  - ann holds
  - expect-count: {CPG: 0}
  - ben answers
  - expect-sent:
      - west>east ANM
      - east>west CPG: {Event: 8, Notification: remote hold}
      - west>ben NOTIFY: {Notification: remote hold}
  - ann retrieves
  - expect-sent:
      - east>west CPG: {Notification: 122}
      - west>ben NOTIFY: {Notification: remote retrieval}
  - ben holds
  - expect-sent: [west>east CPG, east>ann NOTIFY: {Notification: remote hold}]
  - expect: {ann: held, ben: holding}
---
name: ISDN notification does not cross interworking
network:
  hlr: {point-code: 1-1-1}
  home: {point-code: 1-1-2}
  east: {role: exchange, point-code: 1-1-7}
  west: {role: exchange, point-code: 1-1-9}
isdn:
  parties:
    ann: {at: east}
    ben: {at: west, interworking: true}
steps:
  - ann calls ben
  - expect-sent: [east>ann ALERTING: {Progress: call is not end-to-end ISDN}]
  - ben answers
  - ann holds
  - expect: {ben: held}
  - ann hangs up
  - ben calls ann
  - ann answers
  - ann holds
  - ann retrieves
  - expect-count: {HOLD ACKNOWLEDGE: 2, CPG: 0, NOTIFY: 0}
---
name: ISDN caller holds a call that a mobile has on Answer Hold
options: {ah-notify: true}
subscribers:
  bob: {features: [AH]}
isdn:
  parties: {ann: {}}
steps:
  - ann calls bob
  - expect: {ann: ringback, bob: alerting}
  - bob answer-holds
  - expect: {ann: ah-held, bob: answer-hold}
  - expect-hears: {ann: ah-announcement}
  - expect-sent:
      - home>exchange ANM
      - exchange>ann NOTIFY: {Notification: remote hold}
  - wait 5s
  - ann holds
  - expect-sent: [exchange>home CPG: {Notification: remote hold}]
  - expect: {ann: holding, bob: answer-hold}
  - wait 10s
  - bob retrieves
  - expect-sent: [exchange>ann NOTIFY: {Notification: remote retrieval}]
  - expect-hears: {bob: silence}
  - wait 2s
  - ann retrieves
  - expect: {ann: talking, bob: two-way}
  - expect-hears: {ann: speech, bob: speech}
  - expect-cdrs:
      - {type: ah-usage, outcome: retrieved, duration_ms: 15000}
      - {type: hold, outcome: retrieved, duration_ms: 12000}
---
name: ISDN caller is not told of Answer Hold by default
subscribers:
  bob: {features: [AH]}
isdn:
  parties: {ann: {}}
steps:
  - ann calls bob
  - bob answer-holds
  - expect: {ann: ah-held}
  - expect-count: {exchange>ann CONNECT: 1, NOTIFY: 0}
---
name: ISDN party holds a mobile and an outside party
subscribers:
  bob: {}
isdn:
  parties: {ann: {}}
steps:
  - bob calls ann
  - ann answers
  - ann holds
  - expect-hears: {bob: silence}
  - alice calls ann
  - ann answers
  - ann holds
  - expect: {alice: held, ann: holding}
  - ann retrieves bob
  - expect-hears: {bob: speech, alice: silence}
