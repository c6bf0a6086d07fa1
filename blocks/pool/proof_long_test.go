//go:build long

package pool

import "testing"

func TestProveALargerPartition(t *testing.T) {
	partitionProof{cities: 6, clusters: 5, hand: 3, cycles: 30}.run(t)
}

func TestProveAPartitionThatStalls(t *testing.T) {
	partitionProof{cities: 4, clusters: 3, hand: 2, cycles: 30, stalls: true}.run(t)
}
