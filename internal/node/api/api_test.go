package api

import (
	"bytes"
	"encoding/json"
	"io"
	"log/slog"
	"maps"
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/santhosh-tekuri/jsonschema/v6"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/msc-ah/features"
	"example.com/msc-ah/internal/node"
)

type bench struct {
	t       *testing.T
	process *node.Process
	client  *Client
}

func start(t *testing.T, token string) *bench {
	config := node.Config{Data: t.TempDir(), Log: slog.New(slog.DiscardHandler)}
	config.Import = []features.Subscriber{{Name: "bob", MIN: 2125550101, ESN: 0x82000001, Features: features.NewSet(features.AH)}}
	process, err := node.Start(config)
	require.NoError(t, err)
	server, err := Listen(":0", token)
	require.NoError(t, err)
	server.Serve(process, config.Log)
	client, err := NewClient(server.URL(), token)
	require.NoError(t, err)
	t.Cleanup(func() {
		process.Hurry()
		assert.NoError(t, process.Wait())
		client.Close()
		server.Close()
	})
	return &bench{t, process, client}
}

// send makes a request such as "GET /v1/status", with headers as "Name: value".
func (b *bench) send(line, body string, headers ...string) (int, string) {
	method, path, _ := strings.Cut(line, " ")
	request, err := http.NewRequest(method, b.client.URL+path, strings.NewReader(body))
	require.NoError(b.t, err)
	request.Header.Set("Content-Type", jsonType)
	for _, header := range headers {
		name, value, _ := strings.Cut(header, ": ")
		if request.Header.Set(name, value); name == "Host" {
			request.Host = value
		}
	}
	response, err := b.client.http.Do(request)
	require.NoError(b.t, err)
	content, err := io.ReadAll(response.Body)
	require.NoError(b.t, err)
	require.NoError(b.t, response.Body.Close())
	return response.StatusCode, string(content)
}

// conforms checks JSON against the schema at a place in the description.
func conforms(t *testing.T, content string, place ...string) {
	document, err := jsonschema.UnmarshalJSON(bytes.NewReader(description))
	require.NoError(t, err)
	compiler := jsonschema.NewCompiler()
	require.NoError(t, compiler.AddResource("file:///openapi.json", document))
	pointer := "file:///openapi.json#"
	for _, key := range place {
		pointer += "/" + strings.NewReplacer("/", "~1", "{", "%7B", "}", "%7D").Replace(key)
	}
	schema, err := compiler.Compile(pointer)
	require.NoError(t, err)
	value, err := jsonschema.UnmarshalJSON(strings.NewReader(content))
	require.NoError(t, err, content)
	assert.NoError(t, schema.Validate(value), content)
}

func TestDescriptionListsEveryRoute(t *testing.T) {
	var document struct {
		Paths map[string]map[string]json.RawMessage
	}
	require.NoError(t, json.Unmarshal(description, &document))
	var described []string
	for path, methods := range document.Paths {
		for method := range methods {
			described = append(described, strings.ToUpper(method)+" "+path)
		}
	}
	assert.ElementsMatch(t, slices.Collect(maps.Keys(handlers{start(t, "").process}.routes())), described)
}

func TestRequests(t *testing.T) {
	b := start(t, "")
	const gina = `{"name":"gina","min":"2125550190","esn":"82000090","mdn":"2125550191","features":["AH","CFB"],"forward":{"cfb":"5550100"}`
	for _, c := range []struct {
		line, body string
		status     int
		want       string
	}{
		{"GET /healthz", "", 200, "ok"},
		{"GET /readyz", "", 200, "ok"},
		{"GET /v1/status", "", 200, `"point_code":"1-1-3"`},
		{"GET /v1/calls", "", 200, "[]"},
		{"POST /v1/actions", `{"step": "alice calls bob"}`, 200, `{"done":1}`},
		{"POST /v1/actions", `{"steps": ["bob hands off to b", "bob answer-holds"]}`, 200, `{"done":2}`},
		{"GET /v1/calls", "", 200, `"state":"answer-hold","parties":[{"number":"3035550101","state":"ah-held"}]`},
		{"GET /v1/parties/alice", "", 200, `"state":"ah-held"`},
		{"GET /v1/parties/alcie", "", 404, `the nearest is \"alice\"`},
		{"POST /v1/actions", `{"steps": ["bob retrieves", "bob retreives"]}`, 422, `did you mean \"bob retrieves\"`},
		{"GET /v1/parties/bob", "", 200, `"state":"answer-hold"`},
		{"POST /v1/actions", `{"steps": ["bub answers", "Bob retrieves"]}`, 422, `"done":1,"error":"unknown party`},
		{"POST /v1/actions", `{"step": "wait 5s"}`, 422, "not something that a party does"},
		{"POST /v1/actions", `{}`, 422, "give one of"},
		{"POST /v1/actions", `{"step": 5}`, 400, `a JSON number does not belong at \".step\"`},
		{"POST /v1/actions", `{"stop": ""}`, 400, "unknown field"},
		{"POST /v1/actions", `{"step": "bob answers"} {}`, 400, "more follows"},
		{"POST /v1/actions", `{"step": `, 400, "ends early"},
		{"POST /v1/actions", strings.Repeat(" ", maxBody+1), 413, "limit"},
		{"PUT /v1/subscribers/2125550190", gina + `,"key":"0011223344556677","password":"4321"}`, 200, gina + "}"},
		{"PUT /v1/subscribers/2125550190", gina + "}", 200, gina + "}"},
		{"PUT /v1/subscribers/2125550190", gina + `,"announcement":"../x.wav"}`, 422, "under the node's working folder"},
		{"PUT /v1/subscribers/2125550199", gina + "}", 422, "the body has the MIN"},
		{"PUT /v1/subscribers/2125550199", `{"esn":"82000099","features":["AJ"]}`, 400, `did you mean \"AH\"`},
		{"POST /v1/subscribers", `[{"min":"2125550197","esn":"82000097"},{"min":"2125550198"}]`, 422, "item 2: a subscriber needs"},
		{"POST /v1/subscribers", `[{"min":"2125550197","esn":"82000097"},{"min":"2125550198","esn":"82000001"}]`, 422, "has the same ESN"},
		{"GET /v1/subscribers/2125550197", "", 404, "no subscriber"},
		{"POST /v1/subscribers", `[{"min":"2125550197","esn":"82000097"}]`, 200, `{"imported":1}`},
		{"GET /v1/subscribers", "", 200, gina + `},{"min":"2125550197"`},
		{"DELETE /v1/subscribers/2125550197", "", 204, ""},
		{"DELETE /v1/subscribers/2125550197", "", 404, "no subscriber"},
		{"GET /v1/events?kind=stat", "", 422, `did you mean \"state\"`},
	} {
		status, content := b.send(c.line, c.body)
		assert.Equal(t, c.status, status, c.line)
		assert.Contains(t, content, c.want, c.line)
		method, path, _ := strings.Cut(strings.ToLower(c.line), " ")
		path, _, _ = strings.Cut(path, "?")
		for prefix, name := range map[string]string{"/v1/parties/": "{name}", "/v1/subscribers/": "{min}"} {
			if strings.HasPrefix(path, prefix) {
				path = prefix + name
			}
		}
		if response := map[bool]string{true: "200", false: "default"}[status == 200]; status != 204 {
			conforms(t, content, "paths", path, method, "responses", response, "content", jsonType, "schema")
		}
	}
	kept := b.process.Subscribers().ByMIN(2125550190)
	assert.Equal(t, features.Key{0, 0x11, 0x22, 0x33, 0x44, 0x55, 0x66, 0x77}, kept.Key)
	assert.Equal(t, "4321", kept.Password.String())

	status, content := b.send("POST /v1/subscribers", "name;min;esn;features\r\nhal;212-555-0177;82000077;AH CW\r\n", "Content-Type: text/csv")
	assert.Equal(t, 200, status, content)
	assert.True(t, b.process.Subscribers().ByMIN(2125550177).Features.Has(features.CW))

	metrics, err := b.client.Metrics(t.Context())
	require.NoError(t, err)
	assert.EqualValues(t, 1, metrics[`mscah_records_total{outcome="retrieved",type="ah-usage"}`])
	assert.EqualValues(t, 2, metrics["mscah_flash_request_seconds_count"])
}

func TestEvents(t *testing.T) {
	b := start(t, "")
	stream, err := b.client.Events(t.Context(), "record,reply,radio")
	require.NoError(t, err)
	_, err = b.client.Act(t.Context(), "alice calls bob", "bob hands off to b", "bob answer-holds")
	require.NoError(t, err)
	b.process.Hurry()
	var got []string
	for e, err := stream.Next(); err == nil; e, err = stream.Next() {
		got = append(got, string(e.Kind)+" "+e.Name)
		line, err := json.Marshal(e)
		require.NoError(t, err)
		conforms(t, string(line), "components", "schemas", "Event")
	}
	assert.ElementsMatch(t, []string{"radio on channel", "record ah-invocation", "reply FlashRequest", "record ah-usage", "record call", "end the node has stopped"}, got)
	status, _ := b.send("GET /readyz", "")
	assert.Equal(t, 503, status)
}

func TestWebPagesAreKeptOut(t *testing.T) {
	b := start(t, "")
	for header, want := range map[string]int{
		"Origin: http://other.example": 403, "Sec-Fetch-Site: cross-site": 403, "Sec-Fetch-Site: same-site": 403,
		"Host: rebound.example:8041": 403, "Content-Type: text/plain": 415, "Content-Type: application/x-www-form-urlencoded": 415,
	} {
		status, _ := b.send("POST /v1/actions", `{"step": "alice calls bob"}`, header)
		assert.Equal(t, want, status, header)
	}
	_, calls := b.send("GET /v1/calls", "", "Host: localhost")
	assert.Equal(t, "[]\n", calls)
}

func TestToken(t *testing.T) {
	const token = "0123456789abcdef"
	assert.ErrorContains(t, Check("0.0.0.0:8041", ""), "needs a token")
	assert.ErrorContains(t, Check("127.0.0.1:8041", "short"), "too short")
	assert.NoError(t, Check("0.0.0.0:8041", token))
	b := start(t, token)
	for line := range (handlers{b.process}).routes() {
		want := 401
		if strings.HasSuffix(line, "z") {
			want = 200
		}
		status, _ := b.send(line, "", "Authorization: Bearer "+token+"0")
		assert.Equal(t, want, status, line)
	}
	_, err := b.client.Status(t.Context())
	assert.NoError(t, err)
}
