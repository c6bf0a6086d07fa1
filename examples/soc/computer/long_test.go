//go:build long

package computer_test

import (
	"debug/elf"
	"encoding/binary"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/tourmaline-hdl/tourmaline/examples/soc/computer"
	"github.com/tourmaline-hdl/tourmaline/internal/testenv"
)

func TestAFreshlyCompiledProgramPrintsItsAnswer(t *testing.T) {
	testenv.Tools(t, "riscv64-unknown-elf-gcc", "make")
	dir := t.TempDir()
	check(t, os.CopyFS(dir, os.DirFS("../firmware")))
	if out, err := exec.Command("make", "-B", "-C", dir).CombinedOutput(); err != nil {
		t.Fatalf("%s", out)
	}
	runsPrimes(t, filepath.Join(dir, "primes.bin"))
}

// onQEMU runs the words of the RAM as a Linux program, and returns what that prints.
func onQEMU(t *testing.T, program []uint32) []byte {
	testenv.Tools(t, "qemu-riscv32")
	const page = 4096
	var headers struct {
		File    elf.Header32
		Segment elf.Prog32
	}
	headerBytes, segmentBytes := binary.Size(headers.File), binary.Size(headers.Segment)
	headers.File = elf.Header32{
		Type: uint16(elf.ET_EXEC), Machine: uint16(elf.EM_RISCV), Version: 1, Entry: computer.RAMBase,
		Ehsize: uint16(headerBytes), Phoff: uint32(headerBytes), Phentsize: uint16(segmentBytes), Phnum: 1,
	}
	copy(headers.File.Ident[:], append([]byte(elf.ELFMAG), byte(elf.ELFCLASS32), byte(elf.ELFDATA2LSB), 1))
	headers.Segment = elf.Prog32{
		Type: uint32(elf.PT_LOAD), Flags: uint32(elf.PF_R | elf.PF_W | elf.PF_X), Align: page,
		Off: page, Vaddr: computer.RAMBase, Filesz: ramBytes, Memsz: ramBytes,
	}
	file := make([]byte, page+ramBytes)
	_, err := binary.Encode(file, binary.LittleEndian, headers)
	check(t, err)
	_, err = binary.Encode(file[page:], binary.LittleEndian, program)
	check(t, err)
	path := filepath.Join(t.TempDir(), "program")
	check(t, os.WriteFile(path, file, 0o777))
	printed, err := exec.CommandContext(t.Context(), "qemu-riscv32", path).Output()
	check(t, err)
	return printed
}

func TestRandomProgramsAgreeWithQEMU(t *testing.T) {
	if got := digestOf(t, onQEMU); got != qemuDigest {
		t.Errorf("QEMU's digest is %s", got)
	}
	for seed := range uint64(300) {
		agrees := t.Run(fmt.Sprint(seed), func(t *testing.T) {
			program := randomProgram(seed)
			if diff := cmp.Diff(onQEMU(t, program), onOurProcessor(t, program)); diff != "" {
				t.Errorf("the data differ (-QEMU +ours):\n%s", diff)
			}
		})
		if !agrees {
			break
		}
	}
}
