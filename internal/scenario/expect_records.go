package scenario

import (
	"cmp"
	"slices"
	"strings"

	"example.com/msc-ah/cdr"
	"example.com/msc-ah/internal/config"
	"example.com/msc-ah/internal/report"
)

// maxCount bounds an expected count.
const maxCount = 1_000_000

// wantedRecord holds some fields of a record, each as cdr spells it.
type wantedRecord []wantedField

type wantedField struct {
	config.Place
	name, text string
	number     number // set, in place of text, for a field that holds a party's number
}

func recordType() config.Type[wantedRecord] {
	var fields []config.Field[wantedRecord]
	for _, name := range cdr.FieldNames() {
		fields = append(fields, config.KeyFunc(name, "", config.Later("a value, or none"), func(w *wantedRecord, value config.Word) error {
			*w = append(*w, wantedField{Place: value.Place, name: name, text: value.Text})
			return nil
		}))
	}
	return config.Filled(config.Object(fields...), "give at least one field of the record")
}

func (f *wantedField) bind(setup *config.Setup) (err error) {
	if slices.Contains([]string{"calling", "called", "holder"}, f.name) {
		if f.number, err = bindNumber(setup, f.text); err == nil || !strings.ContainsAny(f.text, ":@+") {
			return err
		}
		f.number = nil // an address of another access
	}
	if strings.EqualFold(f.text, none) || f.text == "" {
		f.text = none
		return nil
	}
	var record cdr.Record
	err = record.SetField(f.name, f.text)
	f.text = cmp.Or(record.Field(f.name), none)
	return err
}

func (f *wantedField) want(r *run) string {
	if f.number != nil {
		return f.number(r)
	}
	return f.text
}

// wrongFields counts the fields in which a record differs.
func (w wantedRecord) wrongFields(r *run, record cdr.Record) (count int) {
	record.Start = record.Start.Add(-r.shift)
	for _, f := range w {
		if f.want(r) != cmp.Or(record.Field(f.name), none) {
			count++
		}
	}
	return count
}

// show writes the wanted fields with the values that get gives.
func (w wantedRecord) show(get func(wantedField) string) string {
	parts := make([]string, len(w))
	for i, f := range w {
		parts[i] = f.name + ": " + get(f)
	}
	return "{" + strings.Join(parts, ", ") + "}"
}

func (w wantedRecord) showRecord(r *run, record cdr.Record) string {
	record.Start = record.Start.Add(-r.shift)
	if !slices.ContainsFunc(w, func(f wantedField) bool { return f.name == "type" }) {
		w = append(wantedRecord{{name: "type"}}, w...)
	}
	return w.show(func(f wantedField) string { return cmp.Or(record.Field(f.name), none) })
}

func expectRecords() expectation {
	return expect("expect-cdrs", "These records, in this order, among those made so far. Only the given fields are compared.",
		config.List(recordType()), func(setup *config.Setup, wanted []wantedRecord) (check, error) {
			for _, w := range wanted {
				for i := range w {
					if err := w[i].bind(setup); err != nil {
						return nil, w[i].Wrap(err)
					}
				}
			}
			return func(r *run) []report.Problem {
				rest := r.Records
				for _, w := range wanted {
					i := slices.IndexFunc(rest, func(record cdr.Record) bool { return w.wrongFields(r, record) == 0 })
					if i < 0 {
						return w.notFound(r, rest)
					}
					rest = rest[i+1:]
				}
				return nil
			}, nil
		})
}

func (w wantedRecord) notFound(r *run, rest []cdr.Record) []report.Problem {
	found := "no record"
	switch {
	case slices.ContainsFunc(r.Records, func(record cdr.Record) bool { return w.wrongFields(r, record) == 0 }):
		found = "it only earlier in the order"
	case len(rest) > 0:
		found = w.showRecord(r, slices.MinFunc(rest, func(a, b cdr.Record) int { return w.wrongFields(r, a) - w.wrongFields(r, b) }))
	case len(r.Records) > 0:
		found = "no further record"
	}
	lines := make([]string, len(r.Records))
	for i, record := range r.Records {
		lines[i] = w.showRecord(r, record)
	}
	return problem(w[0].Place, listing("records so far", lines), "wanted the record %s, found %s",
		w.show(func(f wantedField) string { return f.want(r) }), found)
}

func expectRecordCount() expectation {
	types := []cdr.Type{cdr.AHInvocation, cdr.AHUsage, cdr.Call, cdr.Hold}
	return expect("expect-cdr-count", "How many records of each type have been made so far.",
		config.Table("record type", types, config.WithPlace(config.Int(0, maxCount))),
		func(_ *config.Setup, wanted map[cdr.Type]config.Placed[int]) (check, error) {
			return func(r *run) (problems []report.Problem) {
				counts := map[cdr.Type]int{}
				for _, record := range r.Records {
					counts[record.Type]++
				}
				for _, t := range types {
					if want, ok := wanted[t]; ok && want.Value != counts[t] {
						problems = append(problems, problem(want.Place, "", "%s records: wanted %d, found %d", t, want.Value, counts[t])...)
					}
				}
				return problems
			}, nil
		})
}
