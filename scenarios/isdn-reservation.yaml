# Channel reservation in the ANSI profile (ATIS-1000616 4.2.2.2.3 and 6.2.4.5).
name: ISDN reservation keeps a channel, until it is released
isdn:
  parties:
    ann: {interface: office, reserve: 1, release: true}
    amy: {interface: office}
steps:
  - ann calls 5550100
  - amy calls 5550100
  - ann holds
  - amy calls 5550100
  - expect-isdn: {amy: {cause: 34, calls: 1}, ann: {reserved: 1, free: 0}}
  - ann releases the reservation
  - expect-sent: [exchange>ann INFORMATION: {Indication: activated}]
  - expect-isdn: {ann: {released: true, reserved: 0, free: 1}}
  - amy calls 5550100
  - ann retrieves
  - expect-isdn: {ann: {cause: 34, held: 1}}
  - amy hangs up
  - ann retrieves
  - expect-sent: [RETRIEVE ACKNOWLEDGE: {Indication: deactivated}]
  - expect-isdn: {ann: {released: false, held: 0}}
---
name: ISDN reservation of M channels at primary rate
isdn:
  parties:
    ann: {rate: primary, reserve: 2}
steps:
  - ann calls 5550100
  - ann holds
  - expect-isdn: {ann: {reserved: 1, free: 22}}
  - ann calls 5550100
  - ann holds
  - ann calls 5550100
  - ann holds
  - expect-isdn: {ann: {held: 3, reserved: 2, free: 21}}
  - ann hangs up
  - ann hangs up
  - expect-isdn: {ann: {held: 1, reserved: 1, free: 22}}
---
name: ISDN Call Waiting on a reserved channel
isdn:
  parties:
    ann: {interface: office, reserve: 1, call-waiting: true}
    amy: {interface: office}
    ben: {}
    cy: {}
steps:
  - amy calls 5550100
  - ann calls ben
  - ben answers
  - ann holds
  - cy calls amy
  - expect: {cy: busy}
  - cy calls ann
  - expect-sent: [exchange>ann SETUP: {Channel: no channel}]
  - ann answers
  - expect-sent: [exchange>ann CONNECT ACKNOWLEDGE: {Channel: B2}]
  - expect: {ann: talking, cy: talking, ben: held}
