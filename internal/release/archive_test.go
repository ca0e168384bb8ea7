package main

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"io"
	"io/fs"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

var sample = []file{{"msc-ah", 0o755, []byte("program")}}

func TestTarKeepsTheProgramExecutable(t *testing.T) {
	archive, err := packTar("folder", sample)
	require.NoError(t, err)
	plain, err := gzip.NewReader(bytes.NewReader(archive))
	require.NoError(t, err)
	r := tar.NewReader(plain)
	header, err := r.Next()
	require.NoError(t, err)
	content, err := io.ReadAll(r)
	require.NoError(t, err)
	assert.Equal(t, file{"folder/msc-ah", 0o755, []byte("program")}, file{header.Name, header.FileInfo().Mode(), content})
}

func TestZipHoldsTheProgram(t *testing.T) {
	archive, err := packZip("folder", sample)
	require.NoError(t, err)
	r, err := zip.NewReader(bytes.NewReader(archive), int64(len(archive)))
	require.NoError(t, err)
	content, err := fs.ReadFile(r, "folder/msc-ah")
	require.NoError(t, err)
	assert.Equal(t, "program", string(content))
}
