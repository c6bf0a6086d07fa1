/* Everything is in the RAM: the program at the bottom, and the stack at the top. */
ENTRY(_start)
SECTIONS {
	. = 0x80000000;
	stack_top = . + RAM_BYTES;
	.image : { *(.text.start) *(.text*) *(.rodata*) *(.srodata*) *(.data*) *(.sdata*) }
	.bss : ALIGN(4) { bss_start = .; *(.sbss*) *(.bss*) . = ALIGN(4); bss_end = .; }
	/DISCARD/ : { *(.eh_frame*) }
	ASSERT(bss_end + 256 <= stack_top, "the program leaves no room for a stack; raise RAM_BYTES and --ram")
}
