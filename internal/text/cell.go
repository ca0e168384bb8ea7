package text

import (
	"bytes"
	"slices"
)

// AppendCell appends a CSV cell that no spreadsheet takes for a formula.
//
// Text that starts with =, +, - or @ gets an apostrophe in front, so that
// +12125550101 keeps its sign and all its digits; *72 needs none. So does such
// text after a semicolon, where spreadsheets in some countries split cells.
// Control characters become escapes, so a row is always one line.
func AppendCell(dst, cell []byte) []byte {
	if !slices.ContainsFunc(cell, needsCare) && !startsFormula(cell) {
		return append(dst, cell...)
	}
	parts := bytes.Split([]byte(Safe(string(cell))), []byte{';'})
	for i, part := range parts {
		if startsFormula(part) {
			parts[i] = append([]byte{'\''}, part...)
		}
	}
	cell = bytes.Join(parts, []byte{';'})
	if !bytes.ContainsAny(cell, `",;`) {
		return append(dst, cell...)
	}
	dst = append(append(dst, '"'), bytes.ReplaceAll(cell, []byte(`"`), []byte(`""`))...)
	return append(dst, '"')
}

func needsCare(b byte) bool { return b <= ' ' || b > '~' || b == '"' || b == ',' || b == ';' }

func startsFormula(cell []byte) bool {
	if len(cell) == 0 || cell[0] >= '0' && cell[0] <= '9' {
		return false
	}
	return bytes.IndexAny(bytes.TrimLeft(cell, " \"\u00a0\u3000"), "=+-@＝＋－＠") == 0
}
