/* Text on the computer's UART. */
#pragma once

#include <stdint.h>

#include "computer.h"

#define REGISTER(device, name) (*(volatile uint32_t *)(device##_BASE + device##_##name))

static inline void put(char c) {
	while (!(REGISTER(UART, SEND) & UART_SEND_ROOM_MASK)) {}
	REGISTER(UART, SEND) = (uint8_t)c;
}

static inline void print(const char *text) {
	while (*text) put(*text++);
}

static inline void print_number(uint32_t n) {
	static const uint32_t powers[] = {1000000000, 100000000, 10000000, 1000000, 100000, 10000, 1000, 100, 10, 1};
	unsigned place = 0;
	while (place < 9 && n < powers[place]) place++;
	for (; place < 10; place++) {
		char digit = '0';
		for (; n >= powers[place]; n -= powers[place]) digit++;
		put(digit);
	}
}
