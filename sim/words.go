package sim

import (
	"encoding/binary"
	"math/big"
	"slices"

	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/netlist"
)

// A value is kept in 64-bit words, the least significant first.

func wordsIn(t hdl.Type) int { return (t.Width() + 63) / 64 }

func storeWord(words []uint64, width int, value uint64) {
	clear(words)
	words[0] = value & (^uint64(0) >> max(64-width, 0))
}

func storeBig(words []uint64, width int, value *big.Int) {
	bytes := netlist.Wrap(value, width).FillBytes(make([]byte, 8*len(words)))
	for i := range words {
		words[i] = binary.BigEndian.Uint64(bytes[len(bytes)-8*(i+1):])
	}
}

func fromWords(words []uint64) *big.Int {
	var bytes []byte
	for _, word := range slices.Backward(words) {
		bytes = binary.BigEndian.AppendUint64(bytes, word)
	}
	return new(big.Int).SetBytes(bytes)
}

// numberOf returns the number that some bits stand for.
func numberOf(bits *big.Int, width int, signed bool) *big.Int {
	if signed && bits.Bit(width-1) == 1 {
		return new(big.Int).Sub(bits, new(big.Int).Lsh(big.NewInt(1), uint(width)))
	}
	return bits
}
