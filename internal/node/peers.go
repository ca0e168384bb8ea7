package node

import (
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"strings"

	"example.com/msc-ah/ss7"
)

// maxPeers bounds the list, to which anyone who may connect can add.
const maxPeers = 4096

// peerFile lists, a point code to a line, the nodes that may hold circuits with
// this process. A clean stop empties it, so whatever a start finds there needs
// its circuits reset.
type peerFile struct {
	file   *os.File
	listed map[ss7.PointCode]bool
	// unreset has those from an earlier run that have not been reset yet.
	unreset map[ss7.PointCode]bool
	// settled is set if this run ended with every circuit idle.
	settled bool
}

func openPeerFile(dir, name string) (*peerFile, error) {
	file, err := os.OpenFile(filepath.Join(dir, name+".peers"), os.O_RDWR|os.O_CREATE|os.O_APPEND, 0o600)
	if err != nil {
		return nil, err
	}
	content, err := io.ReadAll(file)
	if err != nil {
		return nil, errors.Join(err, file.Close())
	}
	f := &peerFile{file: file, unreset: map[ss7.PointCode]bool{}}
	for word := range strings.FieldsSeq(string(content)) {
		if pc, err := ss7.ParsePointCode(word); err == nil { // a crash may have cut the last line
			f.unreset[pc] = true
		}
	}
	f.listed = maps.Clone(f.unreset)
	return f, nil
}

// note adds a peer. It writes once for each, and leaves the flushing to the
// kernel, so that a stalled disk does not stall the loop.
func (f *peerFile) note(pc ss7.PointCode) error {
	if f.listed[pc] || len(f.listed) >= maxPeers {
		return nil
	}
	f.listed[pc] = true
	_, err := fmt.Fprintf(f.file, "\n%v", pc)
	return err
}

func (f *peerFile) close() error {
	err := f.file.Close()
	if !f.settled {
		return err
	}
	if len(f.unreset) == 0 {
		return errors.Join(err, os.Remove(f.file.Name()))
	}
	var content []byte
	for pc := range f.unreset {
		content = fmt.Appendf(content, "\n%v", pc)
	}
	return errors.Join(err, os.WriteFile(f.file.Name(), content, 0o600))
}
