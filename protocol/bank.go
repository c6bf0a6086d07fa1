package protocol

// Large memories are built of banks: 1,024 words of 36 bits, the one shape of a 7-series block RAM that every open
// tool maps correctly.
const (
	BankWords = 1024
	BankBits  = 36
)

// RowShape returns the fewest banks that, side by side, hold a whole number of words with no bit to spare,
// and that number. For 32-bit words it is nine in eight banks. A packed pool is made of such rows.
func RowShape(wordBits int) (banks, words int) {
	for words = 1; words*wordBits%BankBits != 0; {
		words++
	}
	return words * wordBits / BankBits, words
}
