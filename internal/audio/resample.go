package audio

import "math"

const (
	cutoff     = 3700.0 // hertz: passes the telephone band and stops what would alias
	lobes      = 40     // zero crossings on each side of the filter
	resolution = 256    // table entries between two zero crossings
)

// resample converts mono samples between -1 and 1 from their rate to Rate,
// through a Blackman-windowed sinc filter.
func resample(in []float32, rate int) []int16 {
	out := make([]int16, max(1, int64(len(in))*Rate/int64(rate)))
	if rate == Rate {
		for i, s := range in {
			out[i] = quantise(float64(s))
		}
		return out
	}
	kernel := sincTable()
	step := 2 * min(cutoff, cutoff*float64(rate)/Rate) / float64(rate) // zero crossings per input sample
	reach := lobes / step
	for i := range out {
		centre := float64(i) * float64(rate) / Rate
		first, last := max(0, int(math.Ceil(centre-reach))), min(len(in)-1, int(centre+reach))
		var sum float64
		for j := first; j <= last; j++ {
			x := math.Abs(float64(j)-centre) * step * resolution
			k := int(x)
			sum += float64(in[j]) * (kernel[k] + (x-float64(k))*(kernel[k+1]-kernel[k]))
		}
		out[i] = quantise(sum * step)
	}
	return out
}

// sincTable returns one side of the filter, with a spare zero for interpolation.
func sincTable() []float64 {
	table := make([]float64, lobes*resolution+2)
	table[0] = 1
	for i := 1; i < lobes*resolution; i++ {
		x := math.Pi * float64(i) / resolution
		table[i] = math.Sin(x) / x * (0.42 + 0.5*math.Cos(x/lobes) + 0.08*math.Cos(2*x/lobes))
	}
	return table
}

func quantise(s float64) int16 {
	return int16(max(math.MinInt16, min(math.MaxInt16, math.Round(s*32768))))
}
