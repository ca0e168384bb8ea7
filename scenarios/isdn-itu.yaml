# Where ITU-T Q.953 differs from the ANSI profile.
name: ISDN rejections in the ITU profile
isdn:
  profile: itu
  hold-capacity: 1
  hold-from: answer
  parties:
    ann: {rate: primary}
    ben: {hold: false}
    cy: {}
steps:
  - ann calls ben
  - ann holds
  - expect-isdn: {ann: {cause: 101, aux: idle}}
  - ben answers
  - ben holds
  - expect-isdn: {ben: {cause: 50}}
  - ann holds
  - ann calls cy with bearer packet
  - cy answers
  - ann holds
  - expect-isdn: {ann: {cause: 57}}
  - ann hangs up
  - ann calls cy
  - cy answers
  - cy holds
  - expect-isdn: {cy: {cause: 47}}
---
name: ISDN network that gives cause 34 for lack of resources
isdn: {profile: itu, hold-capacity: 1, capacity-cause: 34, parties: {ann: {}}}
steps:
  - ann calls 5550100
  - ann holds
  - ann calls 5550100
  - ann holds
  - expect-isdn: {ann: {cause: 34, held: 1}}
---
name: ISDN network that does not offer Call Hold
isdn: {profile: itu, not-offered: true, parties: {ann: {}}}
steps:
  - ann calls 5550100
  - ann holds
  - expect-isdn: {ann: {cause: 69, aux: idle}}
  - expect: {ann: talking}
---
name: ISDN hold before answer is notified at alerting in the ITU profile
isdn:
  profile: itu
  parties: {ann: {}, ben: {}}
steps:
  - delay next ben>exchange ALERTING by 1s
  - ann calls ben
  - ann holds
  - expect-count: {HOLD ACKNOWLEDGE: 1, NOTIFY: 0}
  - wait 1s
  - expect-isdn: {ben: {ringing: 1, remote-hold: true}}
  - ann retrieves
  - expect-isdn: {ben: {ringing: 1, remote-hold: false}}
---
name: ISDN reservation of one channel in the ITU profile
isdn:
  profile: itu
  parties:
    ann: {interface: office, reserve: 1, call-waiting: true}
    amy: {interface: office}
    ben: {}
steps:
  - ann calls 5550100
  - ann holds
  - ann calls 5550100
  - expect-isdn: {ann: {reserved: 0, free: 1}}
  - ann holds
  - expect-isdn: {ann: {held: 2, reserved: 1, free: 1}}
  - amy calls 5550100
  - ben calls ann
  - expect-sent: [exchange>ann SETUP: {Channel: no channel}]
  - ann answers
  - ann holds
  - ben hangs up
  - expect-sent: [exchange>ann DISCONNECT]
  - ann hangs up
  - expect-sent: [ann>exchange DISCONNECT, exchange>ann RELEASE, ann>exchange RELEASE COMPLETE]
  - expect-isdn: {ann: {held: 1, reserved: 1, free: 0}}
