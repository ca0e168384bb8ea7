package ansi41_test

import (
	"fmt"

	"example.com/msc-ah/ansi41"
)

func ExampleCodec() {
	var codec ansi41.Codec
	content := codec.Append(nil, &ansi41.FlashRequest{
		Circuit:          ansi41.InterMSCCircuitID{Group: 1, Member: 7},
		MIN:              2125550101,
		FeatureIndicator: ansi41.Some(ansi41.DefaultAHInvoke),
	})
	fmt.Printf("% X\n", content)

	var flash ansi41.FlashRequest
	fmt.Println(codec.Decode(&flash, content), flash.MIN, flash.Circuit)
	fmt.Println(codec.Decode(&flash, content[:10]))
	// Output:
	// 84 04 01 00 21 00 86 02 01 07 88 05 12 52 55 10 10 9F 82 44 01 03
	// <nil> 2125550101 1/7
	// MobileIdentificationNumber at offset 10: is mandatory, but missing
}
