package packet

import (
	"errors"
	"fmt"

	"github.com/tourmaline-hdl/tourmaline/golden"
	"github.com/tourmaline-hdl/tourmaline/protocol"
)

// BatchVersion is the format in which a request holds one job or several, path jobs among them. A core takes it unless
// its configuration is Legacy, and takes Version as well.
const BatchVersion = 2

// Bit numbers of the further flags in the first word of a batch's job.
const (
	PathBit      = CentroidsBit + 1 + iota
	LastFixedBit // the edge from a path's last city to its anchor may not be cut
)

// MarkedCities is the number of a path's cities that follow each word of marks. That word is a point, with a bit for
// each of them in X if the edge that arrives there is fixed, and in Y if it is settled.
const MarkedCities = 8

// The core lists the jobs of a batch in a directory. An entry takes EntryWords, and a word for each anchor and centroid.
// A job is taken only while there is room for the longest entry.
const (
	DirectoryWords    = 1024
	EntryWords        = 5
	LongestEntryWords = EntryWords + 2 + golden.Ways
)

// BatchCounters is the number of words that end the response to a batch: the phases, the total, and the refiners' share.
const BatchCounters = int(PhaseCount) + 2

// ErrUnanswered is the answer to a job for which the core's directory had no room.
var ErrUnanswered = errors.New("the request holds more jobs than the core takes at once")

// Answer is what became of one job of a batch.
type Answer struct {
	Tour  []golden.Point
	Order []int // of a path job: the index in its Cities of each city of Tour
	Err   error // why it was not solved
}

// BatchResponse is the core's answer to a batch. Cycles are counted modulo 2^32.
type BatchResponse struct {
	Answers []Answer // one for each job, in order
	Phases  [PhaseCount]uint32
	Cycles  uint32 // from the request's first word to the last city of the response
	Busy    uint32 // the part of Cycles in which the average refiner was at work
}

// BatchRequest returns the words of a batch. A path job must have anchors, and marks as golden.Path describes them.
func BatchRequest(jobs ...golden.Job) []uint32 {
	size := 0
	for _, job := range jobs {
		size += LongestEntryWords + bodyWords(job)
	}
	words := make([]uint32, 0, size)
	for _, job := range jobs {
		first := BatchVersion | flags(job)
		if job.Path != nil {
			first |= 1<<PathBit | flag(job.Path.IsFixed(len(job.Cities)), LastFixedBit)
		}
		words = appendBody(appendSettings(append(words, first, uint32(bodyWords(job))), job), job)
	}
	return words
}

// bodyWords counts the cities of a job, and their words of marks.
func bodyWords(job golden.Job) int {
	if job.Path == nil {
		return len(job.Cities)
	}
	return len(job.Cities) + (len(job.Cities)+MarkedCities-1)/MarkedCities
}

func appendBody(words []uint32, job golden.Job) []uint32 {
	if job.Path == nil {
		return appendPoints(words, job.Cities...)
	}
	for first := 0; first < len(job.Cities); first += MarkedCities {
		group, marks := job.Cities[first:min(first+MarkedCities, len(job.Cities))], uint32(0)
		for i := range group {
			marks |= flag(job.Path.IsFixed(first+i), i) | flag(job.Path.IsSettled(first+i), 16+i)
		}
		words = appendPoints(append(words, marks), group...)
	}
	return words
}

// BatchResponseWords returns the length of the response to a batch whose jobs are all solved.
func BatchResponseWords(jobs ...golden.Job) int {
	words := BatchCounters
	for _, job := range jobs {
		words += 1 + len(job.Cities)
	}
	return words
}

// ParseBatchResponse reads the whole response to a batch. A job's refusal is in its Answer; the error is for a response
// that does not answer these jobs.
func ParseBatchResponse(words []uint32, jobs ...golden.Job) (BatchResponse, error) {
	if len(words) == 1 && Status(words[0]) == WrongVersion {
		return BatchResponse{}, fmt.Errorf("the core does not read version %d requests", BatchVersion)
	}
	if len(words) <= BatchCounters {
		return BatchResponse{}, fmt.Errorf("the core's response has only %d words", len(words))
	}
	words, counters := words[:len(words)-BatchCounters], words[len(words)-BatchCounters:]
	response := BatchResponse{Answers: make([]Answer, len(jobs)), Cycles: counters[PhaseCount], Busy: counters[PhaseCount+1]}
	copy(response.Phases[:], counters)
	for i, job := range jobs {
		if len(words) == 0 {
			response.Answers[i].Err = ErrUnanswered
			continue
		}
		refusal, cities := Status(words[0]).Err(), int(words[0]>>8)
		if words = words[1:]; refusal != nil {
			response.Answers[i].Err = refusal
			continue
		}
		if cities != len(job.Cities) || cities > len(words) {
			return BatchResponse{}, fmt.Errorf("the core answered job %d, of %d cities, with a count of %d and %d words",
				i+1, len(job.Cities), cities, min(cities, len(words)))
		}
		var err error
		if response.Answers[i], err = parseAnswer(words[:cities], job); err != nil {
			return BatchResponse{}, fmt.Errorf("job %d: %w", i+1, err)
		}
		words = words[cities:]
	}
	if len(words) > 0 {
		return BatchResponse{}, fmt.Errorf("the core's response has %d words too many", len(words))
	}
	return response, nil
}

// parseAnswer reads a tour. That of a path job holds indices, since fixed edges tell equal points apart.
func parseAnswer(words []uint32, job golden.Job) (Answer, error) {
	if job.Path == nil {
		return Answer{Tour: parsePoints(words)}, nil
	}
	answer, isSeen := Answer{Tour: make([]golden.Point, len(words)), Order: make([]int, len(words))}, make([]bool, len(words))
	for at, word := range words {
		if word >= uint32(len(words)) || isSeen[word] {
			return Answer{}, fmt.Errorf("the core's path names city %d, which it has passed already or does not hold", word)
		}
		answer.Tour[at], answer.Order[at], isSeen[word] = job.Cities[word], int(word), true
	}
	return answer, nil
}

// Room follows how full a core is while a batch is put together. The zero value of all but Core is an empty batch.
type Room struct {
	Core protocol.Config

	jobs, pool, directory int
	spare                 int // further words of the pool that the latest job needs once another follows it
}

// Take adds the job to the batch if there is room for it, and reports whether there was.
func (r *Room) Take(job golden.Job) bool {
	isFull := r.jobs > 0 && !r.Core.TakesBatches() || r.directory+LongestEntryWords > DirectoryWords
	pool := r.pool + r.spare + bodyWords(job)
	if isFull || pool > r.Core.Capacity {
		return false
	}
	r.jobs, r.pool, r.spare = r.jobs+1, pool, 0
	r.directory += EntryWords + len(appendSettings(nil, job)) - settingsWords
	if r.Core.Refiners > 0 && r.Core.Golden().RefinesLevels(job) {
		r.spare = len(job.Cities) // its clusters are reordered, and only the last job can leave that to the table
	}
	return true
}
