package hdl

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"math/big"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/tourmaline-hdl/tourmaline/hdl/internal/hexfile"
)

// Init gives the first words their power-on contents, as bit patterns.
func (mem *Memory) Init(words []uint64) *Memory {
	contents := make([]*big.Int, len(words))
	for i, word := range words {
		contents[i] = new(big.Int).SetUint64(word)
	}
	return mem.InitBig(contents)
}

// InitBig is Init for words of any width.
func (mem *Memory) InitBig(words []*big.Int) *Memory {
	m := mem.module
	if mem.scope != m.scope {
		m.warnf(DroppedCondition, "%s has these contents at power-on, whatever If is open", mem.name)
	}
	if mem.contents != nil {
		m.warnf(DeadStatement, "this replaces all that an earlier Init gave %s", mem.name)
	}
	if len(words) > mem.depth {
		m.Errorf("%d initial words do not fit in the memory %s", len(words), mem.name)
	}
	mem.isUsed, mem.contents = true, make([]*big.Int, len(words))
	for i, word := range words {
		if word == nil || word.Sign() < 0 || word.BitLen() > mem.word.width {
			m.Errorf("the initial word %d does not fit in %v", word, mem.word)
			break
		}
		mem.contents[i] = new(big.Int).Set(word)
	}
	return mem
}

// InitBytes is Init from bytes, of which each word takes as many as hold it, the least significant first.
func (mem *Memory) InitBytes(data []byte) *Memory { return mem.InitBig(wordsOfBytes(data, mem.word)) }

// InitFile is Init from a file, which [ReadWords] describes. The words go into the Verilog, which needs no file.
func (mem *Memory) InitFile(path string) *Memory {
	words, err := ReadWords(path, mem.word, mem.depth)
	if err != nil {
		mem.module.Errorf("cannot fill the memory %s: %v", mem.name, err)
	}
	return mem.InitBig(words)
}

// ReadWords reads the contents for a memory of the given word and depth. A file named *.bin holds bytes, as for
// [Memory.InitBytes]. Any other is text as for Verilog's $readmemh: hexadecimal words, @addresses and comments.
// Words that it skips are zero.
func ReadWords(path string, word Type, depth int) ([]*big.Int, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	var words []*big.Int
	if strings.EqualFold(filepath.Ext(path), ".bin") {
		words, err = readBytes(file, word, depth)
	} else {
		words, err = hexfile.Read(bufio.NewReader(file), word.width, depth)
	}
	if err == nil && len(words) == 0 {
		err = errors.New("it holds no words")
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return words, nil
}

func readBytes(r io.Reader, word Type, depth int) ([]*big.Int, error) {
	room := bytesIn(word) * depth
	data, err := io.ReadAll(io.LimitReader(r, int64(room)+1))
	switch {
	case err != nil:
		return nil, err
	case bytes.HasPrefix(data, []byte("\x7fELF")):
		return nil, errors.New("it is an ELF file; objcopy -O binary takes the bytes out of one")
	case len(data) > room:
		return nil, fmt.Errorf("it has more than the %d bytes that fit", room)
	}
	return wordsOfBytes(data, word), nil
}

func bytesIn(t Type) int { return max(t.width+7, 8) / 8 }

func wordsOfBytes(data []byte, word Type) (words []*big.Int) {
	for chunk := range slices.Chunk(data, bytesIn(word)) {
		chunk = slices.Clone(chunk)
		slices.Reverse(chunk)
		words = append(words, new(big.Int).SetBytes(chunk))
	}
	return words
}
