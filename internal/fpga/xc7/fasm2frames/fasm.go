package main

import (
	"bufio"
	"fmt"
	"math/big"
	"os"
	"regexp"
	"strconv"
	"strings"
)

// eachLine calls f with each line of a file that is not blank, and puts the place in front of an error.
func eachLine(path string, f func(line string) error) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer file.Close()
	lines := bufio.NewScanner(file)
	for number := 1; lines.Scan(); number++ {
		if line := strings.TrimSpace(strings.TrimPrefix(lines.Text(), "\ufeff")); line != "" {
			if err := f(line); err != nil {
				return fmt.Errorf("%s:%d: %w", path, number, err)
			}
		}
	}
	if err := lines.Err(); err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	return nil
}

// setting is a line of FASM: TILE.FEATURE, or TILE.FEATURE[HIGH:LOW] = VALUE.
type setting struct {
	tile, feature string
	low           int
	value         *big.Int
}

var (
	settingPattern = regexp.MustCompile(`^(\w+)\.([\w.]+)(?:\[(\d{1,6})(?::(\d{1,6}))?\])?(?:\s*=\s*(.+))?$`)
	valuePattern   = regexp.MustCompile(`^(?:(\d*)\s*'([bodh])\s*)?([0-9a-fA-F_]+)$`)
	bases          = map[string]int{"b": 2, "o": 8, "d": 10, "": 10, "h": 16}
)

// parseLine returns nil for a line that has only a comment or an annotation.
func parseLine(line string) (*setting, error) {
	if end := strings.IndexAny(line, "#{"); end >= 0 {
		if line = strings.TrimSpace(line[:end]); line == "" {
			return nil, nil
		}
	}
	field := settingPattern.FindStringSubmatch(line)
	if field == nil {
		return nil, fmt.Errorf("%.80q is not FASM", line)
	}
	s := &setting{tile: field[1], feature: field[2], value: big.NewInt(1)}
	high, _ := strconv.Atoi(field[3]) // 0 if it is left out
	if s.low = high; field[4] != "" {
		s.low, _ = strconv.Atoi(field[4]) // the pattern takes only digits
	}
	if field[5] != "" {
		value := valuePattern.FindStringSubmatch(field[5])
		if value == nil {
			return nil, fmt.Errorf("%.80q is not a number", field[5])
		}
		if _, ok := s.value.SetString(strings.ReplaceAll(value[3], "_", ""), bases[value[2]]); !ok {
			return nil, fmt.Errorf("%.80q is not a number", field[5])
		}
		if size, err := strconv.Atoi(value[1]); err == nil && s.value.BitLen() > size {
			return nil, fmt.Errorf("%.80q has more than %d bits", field[5], size)
		}
	}
	if high < s.low || s.value.BitLen() > high-s.low+1 {
		return nil, fmt.Errorf("the value does not fit bits %d to %d of %s", high, s.low, s.feature)
	}
	return s, nil
}
