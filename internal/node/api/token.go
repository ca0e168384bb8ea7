package api

import (
	"fmt"
	"os"
	"strings"

	"example.com/msc-ah/internal/text"
)

// TokenVariable is the environment variable that may hold the token.
const TokenVariable = "MSCAH_TOKEN"

// ReadToken returns the token in a file, or with no file that of the environment.
// It is never a flag, as other users can read those.
func ReadToken(path string) (string, error) {
	if path == "" {
		return strings.TrimSpace(os.Getenv(TokenVariable)), nil
	}
	const maxSize = 4096
	content, err := text.ReadFile(path, maxSize)
	if err != nil {
		return "", err
	}
	words := strings.Fields(content)
	if len(words) != 1 {
		return "", fmt.Errorf("%s must hold the token, as one word, and nothing else", path)
	}
	return words[0], nil
}
