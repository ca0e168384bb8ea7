package report

import (
	"bytes"
	"cmp"
	"compress/gzip"
	"encoding/base64"
	"encoding/json"
	"slices"
	"strings"
)

// bundleSize is the number of cases that are compressed together. The browser
// unpacks a bundle only when one of its cases is opened.
const bundleSize = 32

// BundleSize tells the script which bundle holds a case.
func (pageView) BundleSize() int { return bundleSize }

func (v *pageView) bundle(cases []*Case) error {
	for group := range slices.Chunk(cases, bundleSize) {
		documents := make([]string, len(group))
		for i, c := range group {
			d, err := newDetail(*c, v.Matrix == nil)
			var document strings.Builder
			encoder := json.NewEncoder(&document)
			encoder.SetEscapeHTML(false) // it reaches the page as base64
			if err := cmp.Or(err, encoder.Encode(d)); err != nil {
				return err
			}
			documents[i] = document.String()
			if len(v.Bundles)*bundleSize+i == v.First {
				v.FirstHTML = d.HTML
			}
		}
		packed, err := pack(documents)
		if err != nil {
			return err
		}
		v.Bundles = append(v.Bundles, packed)
	}
	return nil
}

// rowBreaks cuts a case's JSON at each row of its markup and of its data.
var rowBreaks = strings.NewReplacer(`\n`, `\n`+"\n", `{"title":`, "\n"+`{"title":`)

// pack compresses JSON documents. Calls resemble each other, but each is longer
// than gzip's window, so their pieces are sorted to bring like next to like.
// The first line lists each document's pieces by number; the pieces follow.
func pack(documents []string) (string, error) {
	split := make([][]string, len(documents))
	for i, document := range documents {
		split[i] = strings.Split(rowBreaks.Replace(document), "\n")
	}
	pieces := slices.Concat(split...)
	slices.Sort(pieces)
	pieces = slices.Compact(pieces)
	numbers := make([][]int, len(split))
	for i, own := range split {
		for _, piece := range own {
			n, _ := slices.BinarySearch(pieces, piece)
			numbers[i] = append(numbers[i], n)
		}
	}
	var packed bytes.Buffer
	zip := gzip.NewWriter(&packed)
	listErr := json.NewEncoder(zip).Encode(numbers)
	_, err := zip.Write([]byte(strings.Join(pieces, "\n")))
	err = cmp.Or(listErr, err, zip.Close())
	// The URL alphabet has no character that the template would escape.
	return base64.RawURLEncoding.EncodeToString(packed.Bytes()), err
}
