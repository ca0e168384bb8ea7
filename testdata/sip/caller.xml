<?xml version="1.0" encoding="UTF-8"?>
<!-- UE-A of TS 24.410 Annex A, for SIPp. This is a Go template: .Changes lists the
     holds and resumes, .Method carries them, and .RTP is the port to describe. -->
<scenario name="UE-A">
  <send retrans="500" start_txn="call"><![CDATA[
    INVITE sip:[service]@[remote_ip]:[remote_port] SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    From: <sip:3035550101@[local_ip]>;tag=a[call_number]
    To: <sip:[service]@[remote_ip]>
    Call-ID: [call_id]
    CSeq: 1 INVITE
    Contact: <sip:[local_ip]:[local_port];transport=[transport]>
    Max-Forwards: 70
    Content-Type: application/sdp
    Content-Length: [len]

    v=0
    o=a 1 1 IN IP4 [local_ip]
    s=-
    c=IN IP4 [local_ip]
    t=0 0
    m=audio {{.RTP}} RTP/AVP 0 8
  ]]></send>
  <recv response="100" optional="true" response_txn="call"/>
  <recv response="180" optional="true" response_txn="call"/>
  <recv response="200" rrs="true" response_txn="call">
    <action><ereg regexp=".*" search_in="hdr" header="To:" assign_to="to"/></action>
  </recv>
  <send ack_txn="call"><![CDATA[
    ACK [next_url] SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    From: <sip:3035550101@[local_ip]>;tag=a[call_number]
    To:[$to]
    Call-ID: [call_id]
    CSeq: 1 ACK
    Max-Forwards: 70
    Content-Length: 0
  ]]></send>
{{range .Changes}}
  <send retrans="500" start_rtd="1" start_txn="{{.Offer}}"><![CDATA[
    {{$.Method}} [next_url] SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    From: <sip:3035550101@[local_ip]>;tag=a[call_number]
    To:[$to]
    Call-ID: [call_id]
    CSeq: {{.Version}} {{$.Method}}
    Contact: <sip:[local_ip]:[local_port];transport=[transport]>
    Max-Forwards: 70
    Content-Type: application/sdp
    Content-Length: [len]

    v=0
    o=a 1 {{.Version}} IN IP4 [local_ip]
    s=-
    c=IN IP4 [local_ip]
    t=0 0
    m=audio {{$.RTP}} RTP/AVP 0 8
    a={{.Offer}}
  ]]></send>
  <recv response="100" optional="true" response_txn="{{.Offer}}"/>
  <recv response="200" response_txn="{{.Offer}}" rtd="1" repeat_rtd="true">
    <action>
      <ereg regexp="o=b 1 {{.Version}} .*a={{.Answer}}" search_in="body" check_it="true" assign_to="seen"/>
      <ereg regexp="m=audio {{$.PeerRTP}} " search_in="body" {{if .Announced}}check_it_inverse{{else}}check_it{{end}}="true" assign_to="seen"/>
    </action>
  </recv>
{{- if eq $.Method "INVITE"}}
  <send ack_txn="{{.Offer}}"><![CDATA[
    ACK [next_url] SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    From: <sip:3035550101@[local_ip]>;tag=a[call_number]
    To:[$to]
    Call-ID: [call_id]
    CSeq: {{.Version}} ACK
    Max-Forwards: 70
    Content-Length: 0
  ]]></send>
{{- end}}
  <pause milliseconds="{{.Pause}}"/>
{{end}}
  <send retrans="500" start_txn="bye"><![CDATA[
    BYE [next_url] SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    From: <sip:3035550101@[local_ip]>;tag=a[call_number]
    To:[$to]
    Call-ID: [call_id]
    CSeq: 9 BYE
    Max-Forwards: 70
    Content-Length: 0
  ]]></send>
  <recv response="200" response_txn="bye"/>
  <Reference variables="seen"/>
</scenario>
