# `make NAME.bin` compiles NAME.c for the computer, also from another folder with `make -f`.
# It needs a RISC-V gcc, such as Debian's gcc-riscv64-unknown-elf.
HERE := $(dir $(lastword $(MAKEFILE_LIST)))
TOOLS ?= riscv64-unknown-elf-
RAM_BYTES ?= 4096
FLAGS = -march=rv32i -mabi=ilp32 -std=c99 -Os -Wall -Wextra -Werror -ffreestanding -nostdlib -I$(HERE)
LINK = -T $(HERE)link.ld -Wl,--defsym=RAM_BYTES=$(RAM_BYTES),--no-warn-rwx-segments

primes.bin:

%.bin: %.elf
	$(TOOLS)objcopy -O binary $< $@
	chmod -x $@

# SOURCES names further C files. The processor cannot multiply or divide, so libgcc does that.
%.elf: %.c $(SOURCES) $(addprefix $(HERE),start.S link.ld computer.h console.h)
	$(TOOLS)gcc $(FLAGS) $(LINK) -o $@ $(HERE)start.S $< $(SOURCES) -lgcc
