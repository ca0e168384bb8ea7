# Run this with: msc-ah run FILE --ladder
# "msc-ah schema scenario" prints a JSON Schema, with which an editor can complete the keys.
name: A waiting call is put on Answer Hold, then retrieved

options:
  ah-end: recall                 # or release: what END does to a held caller

subscribers:                     # mobiles; they start at MSC a, and b, c and legacy (2G) are its neighbours
  bob:
    min: "2125550101"
    features: [AH, CW, CNIP]
    forward: {CFB: voicemail}

steps:
  - alice calls bob              # a caller who is not a subscriber is an outside party
  - bob answers
  - bob hands off to b

  - carol calls bob
  - expect: {bob: cw-notification, carol: ringback}
  - expect-display: {bob: {number: carol}}

  - bob answer-holds
  - expect: {bob: two-way-ah, alice: talking, carol: ah-held}
  - expect-hears: {carol: ah-announcement}
  - expect-sent:
      - b>a FlashRequest: {MobileIdentificationNumber: bob}
      - a>home ANM

  - dave calls bob               # there is never a second call on Answer Hold
  - expect: {dave: forwarded, voicemail: alerting}

  - wait 15s                     # virtual time
  - alice hangs up
  - bob retrieves
  - expect: {bob: two-way, carol: talking}
  - expect-cdrs:
      - {type: ah-invocation, calling: carol}
      - {type: ah-usage, outcome: retrieved, duration_ms: 15000}
