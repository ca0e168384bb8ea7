<?xml version="1.0" encoding="UTF-8"?>
<!-- UE-B of TS 24.410 Annex A, for SIPp: a Go template with the data of caller.xml. -->
<scenario name="UE-B">
  <recv request="INVITE"/>
  <send><![CDATA[
    SIP/2.0 180 Ringing
    [last_Via:]
    [last_From:]
    [last_To:];tag=b[call_number]
    [last_Call-ID:]
    [last_CSeq:]
    Contact: <sip:[local_ip]:[local_port];transport=[transport]>
    Content-Length: 0
  ]]></send>
  <send retrans="500"><![CDATA[
    SIP/2.0 200 OK
    [last_Via:]
    [last_From:]
    [last_To:];tag=b[call_number]
    [last_Call-ID:]
    [last_CSeq:]
    Contact: <sip:[local_ip]:[local_port];transport=[transport]>
    Content-Type: application/sdp
    Content-Length: [len]

    v=0
    o=b 1 1 IN IP4 [local_ip]
    s=-
    c=IN IP4 [local_ip]
    t=0 0
    m=audio {{.RTP}} RTP/AVP 0
  ]]></send>
  <recv request="ACK"/>
{{range .Changes}}
  <recv request="{{$.Method}}">
    <action>
      <ereg regexp="o=a 1 {{.Version}} .*a={{.Offer}}" search_in="body" check_it="true" assign_to="seen"/>
      <ereg regexp="m=audio {{$.PeerRTP}} " search_in="body" {{if .Announced}}check_it_inverse{{else}}check_it{{end}}="true" assign_to="seen"/>
    </action>
  </recv>
  <send{{if eq $.Method "INVITE"}} retrans="500"{{end}}><![CDATA[
    SIP/2.0 200 OK
    [last_Via:]
    [last_From:]
    [last_To:]
    [last_Call-ID:]
    [last_CSeq:]
    Contact: <sip:[local_ip]:[local_port];transport=[transport]>
    Content-Type: application/sdp
    Content-Length: [len]

    v=0
    o=b 1 {{.Version}} IN IP4 [local_ip]
    s=-
    c=IN IP4 [local_ip]
    t=0 0
    m=audio {{$.RTP}} RTP/AVP 0
    a={{.Answer}}
  ]]></send>
{{- if eq $.Method "INVITE"}}
  <recv request="ACK"/>
{{- end}}
{{end}}
  <recv request="BYE"/>
  <send><![CDATA[
    SIP/2.0 200 OK
    [last_Via:]
    [last_From:]
    [last_To:]
    [last_Call-ID:]
    [last_CSeq:]
    Content-Length: 0
  ]]></send>
  <Reference variables="seen"/>
</scenario>
