package ansi41_test

import (
	"reflect"
	"strings"

	"example.com/msc-ah/ansi41"
)

var codec ansi41.Codec

// kind is one invoke or one result.
type kind struct {
	op     ansi41.Operation
	result bool
}

func (k kind) String() string {
	if k.result {
		return k.op.String() + " result"
	}
	return k.op.String()
}

func (k kind) empty() ansi41.Message {
	if k.result {
		return ansi41.NewResult(k.op)
	}
	return ansi41.NewInvoke(k.op)
}

// kinds lists every typed message, each invoke before its result.
func kinds() (all []kind) {
	for op := range 256 {
		for _, result := range []bool{false, true} {
			if k := (kind{ansi41.Operation(op), result}); k.empty() != nil {
				all = append(all, k)
			}
		}
	}
	return all
}

// sample returns a message with every mandatory field set and, if full, every optional one.
func (k kind) sample(full bool) ansi41.Message {
	m := k.empty()
	fill(reflect.ValueOf(m).Elem(), full)
	return m
}

const (
	sampleMIN ansi41.MIN = 2125550101
	sampleESN ansi41.ESN = 0x82001234
)

var samples = map[reflect.Type]reflect.Value{
	reflect.TypeFor[ansi41.MIN]():  reflect.ValueOf(sampleMIN),
	reflect.TypeFor[ansi41.ESN]():  reflect.ValueOf(sampleESN),
	reflect.TypeFor[ansi41.Name](): reflect.ValueOf(ansi41.NewName("Alice Smith")),
	reflect.TypeFor[ansi41.Digits](): reflect.ValueOf(ansi41.Digits{
		Type: ansi41.DigitsDialed, Plan: ansi41.PlanTelephony, Number: ansi41.MustNumber("*72#55")}),
	reflect.TypeFor[ansi41.CallingFeaturesIndicator](): reflect.ValueOf(ansi41.CallingFeaturesIndicator(0x755555D5)),
}

func fill(v reflect.Value, full bool) {
	if sample, ok := samples[v.Type()]; ok {
		v.Set(sample)
		return
	}
	switch v.Kind() {
	case reflect.Struct:
		if !full && strings.HasPrefix(v.Type().Name(), "Optional[") {
			return
		}
		for i := range v.NumField() {
			if v.Type().Field(i).Name != "Revision" {
				fill(v.Field(i), full)
			}
		}
	case reflect.Array:
		for i := range v.Len() {
			fill(v.Index(i), full)
		}
	case reflect.Bool:
		v.SetBool(true)
	default:
		v.SetUint(1)
	}
}
