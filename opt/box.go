package opt

type vertex = [MaxBoxVariables]float64

// box is a part of the domain, with what is known of the best score in it.
type box struct {
	lower, upper vertex
	gamma        float64 // holds on this box; not negative, and in the constraint's units
	axisGammas   vertex  // the same along each axis

	// bound is proven for the score on the box, so rounding errors add to it. hope
	// is the same without the part that no split can remove, and says when to stop.
	bound, hope float64

	cuts  []*cut // these three are for the search by cutting planes
	peak  vertex
	tries int
}

// boxes is a heap with the greatest hope on top.
type boxes []*box

func (h boxes) Len() int           { return len(h) }
func (h boxes) Less(i, j int) bool { return h[i].hope > h[j].hope }
func (h boxes) Swap(i, j int)      { h[i], h[j] = h[j], h[i] }
func (h *boxes) Push(b any)        { *h = append(*h, b.(*box)) }

func (h *boxes) Pop() any {
	last := len(*h) - 1
	b := (*h)[last]
	(*h)[last], *h = nil, (*h)[:last]
	return b
}

func (b *box) half(j int) float64 { return b.upper[j]/2 - b.lower[j]/2 }

func (b *box) centre() (middle vertex) {
	for j := range middle {
		middle[j] = min(max(b.lower[j]/2+b.upper[j]/2, b.lower[j]), b.upper[j])
	}
	return middle
}

// corner returns the corner that is at the upper end of side j if bit j of k is set.
func (b *box) corner(k int) vertex {
	x := b.lower
	for j := range x {
		if k>>j&1 == 1 {
			x[j] = b.upper[j]
		}
	}
	return x
}

func (b *box) holds(x vertex) bool {
	for j, v := range x {
		if v < b.lower[j] || v > b.upper[j] {
			return false
		}
	}
	return true
}
