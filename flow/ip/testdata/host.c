/* Runs the driver for driver_test.go, which plays the hardware at the other end of standard input and output. */
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

static uint32_t number(void) {
	unsigned long n;
	fflush(stdout);
	if (scanf("%lu", &n) != 1) exit(0);
	return (uint32_t)n;
}

#define TOURMALINE_READ(address) (printf("read %u\n", (unsigned)(address)), number())
#define TOURMALINE_WRITE(address, word) printf("write %u %u\n", (unsigned)(address), (unsigned)(word))
#include "tourmaline.c"

enum { MOST = 4096 };
static tourmaline_job jobs[MOST];
static tourmaline_point points[MOST];
static uint32_t orders[MOST], scratch[MOST], words[MOST];

static uint32_t read_jobs(void) {
	uint32_t count = number(), used = 0;
	for (tourmaline_job *job = jobs; job < jobs + count; job++) {
		job->effort = (tourmaline_effort)number();
		job->seed = number();
		uint32_t anchors = number();
		job->count = number();
		job->anchors = anchors ? points + used : NULL;
		job->cities = points + used + anchors;
		job->order = orders + used;
		for (uint32_t i = 0; i < anchors + job->count; i++, used++) {
			points[used].x = (uint16_t)number();
			points[used].y = (uint16_t)number();
		}
	}
	return count;
}

static void solve_by_dma(const tourmaline_core *core, uint32_t count, uint32_t room) {
	tourmaline_packet packet;
	for (uint32_t done = 0; done < count; done += packet.jobs) {
		jobs[done].status = tourmaline_pack(core, jobs + done, count - done, words, room, &packet);
		if (jobs[done].status) return;
		printf("dma %u", (unsigned)packet.response_words);
		for (uint32_t i = 0; i < packet.request_words; i++) printf(" %u", (unsigned)words[i]);
		printf("\n");
		uint32_t length = number();
		for (uint32_t i = 0; i < length; i++) words[i] = number();
		tourmaline_unpack(core, jobs + done, packet.jobs, words, length, scratch);
	}
}

/* Prints the rounds and passes for each refiner, window, effort and size that it is given. */
static void tell_efforts(void) {
	for (tourmaline_core core = {0};;) {
		core.refiner = number();
		core.window = number();
		jobs->effort = (tourmaline_effort)number();
		jobs->count = number();
		printf("%u\n", (unsigned)work_of(&core, jobs));
	}
}

/* The input is the polls, the room for DMA or 0 for the data port, and the jobs. */
int main(int argc, char **argv) {
	(void)argv;
	if (argc > 1) tell_efforts();
	uint32_t polls = number(), room = number(), count = read_jobs();
	tourmaline_core core;
	tourmaline_identify(&core, 0);
	core.polls = polls;
	if (room) solve_by_dma(&core, count, room);
	else tourmaline_solve(&core, jobs, count, scratch);
	for (tourmaline_job *job = jobs; job < jobs + count; job++) {
		printf("%s", tourmaline_status_name(job->status));
		for (uint32_t i = 0; !job->status && i < job->count; i++) printf(" %u", (unsigned)job->order[i]);
		printf("\n");
	}
	return 0;
}
