package report

import (
	"bufio"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"example.com/msc-ah/internal/peertest"
)

const patience = 2 * time.Minute

type object = map[string]any

// browser drives one tab of headless Chromium by the DevTools protocol, over a pipe.
type browser struct {
	*testing.T
	to, from *os.File
	replies  *bufio.Reader
	session  string
	id       int
	faults   []string // exceptions, refusals by the content policy, failed loads and dialogs
}

func newBrowser(t *testing.T) *browser {
	if runtime.GOOS == "windows" {
		t.Skip("Windows cannot pass the pipe to Chromium")
	}
	program := peertest.Program(t, "chromium")
	theirIn, to, err := os.Pipe()
	require.NoError(t, err)
	from, theirOut, err := os.Pipe()
	require.NoError(t, err)
	profile, err := os.MkdirTemp("", "chromium") // not t.TempDir: its helpers may still write as it ends
	require.NoError(t, err)
	// No name resolves, so the browser's own services reach no network.
	cmd := exec.Command(program, "--headless", "--no-sandbox", "--disable-gpu", "--remote-debugging-pipe", "--no-first-run",
		"--disable-background-networking", "--disable-component-update", "--host-resolver-rules=MAP * ~NOTFOUND", "--no-proxy-server",
		"--user-data-dir="+profile, "about:blank")
	cmd.ExtraFiles = []*os.File{theirIn, theirOut}
	require.NoError(t, cmd.Start())
	_, _ = theirIn.Close(), theirOut.Close()
	t.Cleanup(func() {
		_ = to.Close() // which ends it
		late := time.AfterFunc(10*time.Second, func() { _ = cmd.Process.Kill() })
		_, _, _, _ = cmd.Wait(), late.Stop(), from.Close(), os.RemoveAll(profile)
	})

	b := &browser{T: t, to: to, from: from, replies: bufio.NewReader(from)}
	var tab struct{ TargetID, SessionID string }
	b.call("Target.createTarget", object{"url": "about:blank"}, &tab)
	b.call("Target.attachToTarget", object{"targetId": tab.TargetID, "flatten": true}, &tab)
	b.session = tab.SessionID
	for _, domain := range []string{"Runtime", "Log", "Page"} {
		b.call(domain+".enable", object{}, nil)
	}
	b.call("Emulation.setDeviceMetricsOverride", object{"width": 1600, "height": 1000, "deviceScaleFactor": 1, "mobile": false}, nil)
	return b
}

func (b *browser) call(method string, params object, result any) {
	b.Helper()
	b.id++
	request := object{"id": b.id, "method": method, "params": params}
	if b.session != "" {
		request["sessionId"] = b.session
	}
	data, err := json.Marshal(request)
	require.NoError(b, err)
	_, err = b.to.Write(append(data, 0))
	require.NoError(b, err)
	require.NoError(b, b.from.SetReadDeadline(time.Now().Add(patience)))
	for {
		data, err := b.replies.ReadBytes(0)
		require.NoError(b, err, method)
		var reply struct {
			ID            int
			Method        string
			Result, Error json.RawMessage
		}
		require.NoError(b, json.Unmarshal(data[:len(data)-1], &reply))
		switch reply.Method {
		case "Runtime.exceptionThrown", "Log.entryAdded", "Page.javascriptDialogOpening":
			b.faults = append(b.faults, string(data))
		}
		if reply.ID == b.id {
			require.Empty(b, string(reply.Error), method)
			if result != nil {
				require.NoError(b, json.Unmarshal(reply.Result, result))
			}
			return
		}
	}
}

// eval returns the value of an expression as text, or "undefined" if it throws.
func (b *browser) eval(expression string) string {
	var reply struct{ Result struct{ Value string } }
	b.call("Runtime.evaluate", object{"expression": "try { String(" + expression + ") } catch { 'undefined' }", "returnByValue": true}, &reply)
	return reply.Result.Value
}

// expect waits until an expression has the wanted value.
func (b *browser) expect(expression, want string) {
	b.Helper()
	for began := time.Now(); b.eval(expression) != want && len(b.faults) == 0 && time.Since(began) < patience/4; {
		time.Sleep(10 * time.Millisecond)
	}
	require.Empty(b, b.faults)
	require.Equal(b, want, b.eval(expression), expression)
}

// expectText waits until the shown elements that match a selector have the wanted texts, joined by "|".
func (b *browser) expectText(selector, want string) {
	b.Helper()
	b.expect(fmt.Sprintf(`[...document.querySelectorAll(%q)].filter(e => e.checkVisibility()).map(e => e.textContent.trim()).join("|")`, selector), want)
}

func (b *browser) open(p Page) (size int64) {
	b.Helper()
	f, err := os.Create(filepath.Join(b.TempDir(), "report.html"))
	require.NoError(b, err)
	require.NoError(b, p.WriteHTML(f))
	info, err := f.Stat()
	require.NoError(b, err)
	require.NoError(b, f.Close())
	b.eval("window.stale = true")
	b.call("Page.navigate", object{"url": "file://" + f.Name()}, nil)
	b.expect(`!window.stale && document.readyState`, "complete")
	b.expect(`view.wanted === view.index`, "true")
	return info.Size()
}

func (b *browser) press(keys ...string) {
	for _, key := range keys {
		event := object{"type": "keyDown", "key": key}
		if len(key) == 1 {
			event["text"] = key
		} else if key == "Enter" {
			event["text"], event["windowsVirtualKeyCode"] = "\r", 13
		}
		b.call("Input.dispatchKeyEvent", event, nil)
	}
}

func (b *browser) search(words string) {
	b.press("/")
	b.call("Input.insertText", object{"text": words}, nil)
}

func (b *browser) click(selector string) {
	b.Helper()
	var box struct{ X, Y, Width, Height float64 }
	place := b.eval(fmt.Sprintf(`(e => (reveal(e), JSON.stringify(e.getBoundingClientRect())))(document.querySelector(%q))`, selector))
	require.NoError(b, json.Unmarshal([]byte(place), &box), selector)
	for _, kind := range []string{"mousePressed", "mouseReleased"} {
		b.call("Input.dispatchMouseEvent", object{"type": kind, "x": box.X + box.Width/2, "y": box.Y + box.Height/2, "button": "left", "clickCount": 1}, nil)
	}
}

func (b *browser) prefer(scheme string) {
	b.call("Emulation.setEmulatedMedia", object{"features": []object{{"name": "prefers-color-scheme", "value": scheme}}}, nil)
}

// screenshots saves the page in light and dark if MSCAH_SCREENSHOTS names a folder.
func (b *browser) screenshots(name string) {
	dir := os.Getenv("MSCAH_SCREENSHOTS")
	if dir == "" {
		return
	}
	for _, scheme := range []string{"dark", "light"} {
		var shot struct{ Data []byte }
		b.prefer(scheme)
		b.call("Page.captureScreenshot", object{}, &shot)
		require.NoError(b, os.WriteFile(filepath.Join(dir, name+"-"+scheme+".png"), shot.Data, 0o600))
	}
}
