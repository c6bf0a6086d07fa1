/* A program for the example computer, which has a core on its bus. The test writes cities.h. */
#include "cities.h"
#include "console.h"
#include "tourmaline.h"

static uint32_t order[COUNT], scratch[COUNT];

int main(void) {
	tourmaline_core core;
	tourmaline_job job = {.cities = cities, .count = COUNT, .effort = TOURMALINE_GOOD, .seed = SEED, .order = order};
	tourmaline_status status = tourmaline_identify(&core, CORE_BASE);
	if (!status) status = tourmaline_solve(&core, &job, 1, scratch);

	print(tourmaline_status_name(status));
	for (uint32_t i = 0; !status && i < COUNT; i++) {
		put(' ');
		print_number(order[i]);
	}
	put('\n');
	return 0;
}
