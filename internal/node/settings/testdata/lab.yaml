subscribers:
  bob: {features: [AH, CW]}
serve:
  data: records
  heartbeat: 5s
  nodes:
    hlr:  {listen: "tcp://127.0.0.1:2911"}
    home: {listen: "tcp://127.0.0.1:2911"}
    a:    {listen: "tcp://127.0.0.1:2913", api: "127.0.0.1:8043"}
  links:
    - {connect: "tcp://127.0.0.1:2920", from: "127.0.0.1:2921", routing-context: 3, traffic-mode: override}
  peers:
    - {address: 127.0.0.1, nodes: [hlr, home]}
    - {address: 127.0.4.0/24, nodes: [b, 1-2-9], routing-context: 4}
  global-titles:
    - {type: 3, prefix: "0212", to: hlr, ssn: 6}
