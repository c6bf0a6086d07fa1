/* Counts primes with a sieve. Then it echoes what is typed, and shows that and the buttons on the LEDs. */
#include "console.h"

enum { LIMIT = 300 };

static uint8_t is_composite[LIMIT];

int main(void) {
	uint32_t count = 0, sum = 0;
	for (uint32_t n = 2; n < LIMIT; n++) {
		if (is_composite[n]) continue;
		count++;
		sum += n;
		for (uint32_t multiple = n + n; multiple < LIMIT; multiple += n) is_composite[multiple] = 1;
	}
	print_number(count);
	print(" primes below ");
	print_number(LIMIT);
	print(" add up to ");
	print_number(sum);
	print("\r\n");

	for (char typed = 1;;) {
		uint32_t received = REGISTER(UART, RECEIVE);
		if (received & UART_RECEIVE_VALID_MASK) {
			typed = received & UART_RECEIVE_BYTE_MASK;
			put(typed);
		}
		REGISTER(GPIO, OUT) = typed ^ REGISTER(GPIO, IN);
	}
}
