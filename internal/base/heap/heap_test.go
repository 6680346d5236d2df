package heap

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestEachItemComesOutOnceAndInOrder(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	var queue Min[int]
	keys := map[int]float64{}
	for item := 0; item < 2000 || len(keys) > 0; item++ {
		if item < 2000 && (len(keys) == 0 || random.IntN(5) < 3) {
			keys[item] = float64(random.IntN(50)) // with many ties
			queue.Push(keys[item], item)
			continue
		}
		key, first := queue.Pop()
		if want, queued := keys[first]; !queued || key != want || slices.ContainsFunc(queue, func(e Entry[int]) bool { return e.Key < key }) {
			t.Fatalf("item %d came out with the key %v, before %v", first, key, queue)
		}
		delete(keys, first)
	}
	if len(queue) > 0 {
		t.Errorf("%v is left", queue)
	}
}
