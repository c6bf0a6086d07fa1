# A folder of TSPLIB files. The long recipes need one.
tsplib := env("TOURMALINE_TSPLIB", "../shared/tsplib")

tourmaline := "go run ./cmd/tourmaline"
seven := "{pr1002,pr2392,rl5934,pla7397,usa13509,d18512,pla33810}"

set shell := ["bash", "-euo", "pipefail", "-c"]

# List the recipes.
default:
    @just --list --unsorted

# Write a board's Verilog, constraints and build scripts to build/BOARD.
gen board="arty-a7-200" *flags:
    go run ./gen --board {{ quote(board) }} {{ flags }}

# Install both commands.
install:
    go install ./gen ./cmd/tourmaline

# Run the tests, installing any missing simulator.
test *flags:
    scripts/test {{ flags }}

# Run the tests on conda-forge's current yosys, Verilator and Icarus.
test-new-tools *flags:
    scripts/test-new-tools {{ flags }}

# Run all that CI runs.
ci:
    .ci/run

# Compare the three simulators with golden on the project's own cases.
regress *flags:
    {{ tourmaline }} regress {{ flags }}

# Compare the full-size core with golden, on TSPLIB and on the awkward cases.
regress-full: regress
    {{ tourmaline }} regress --board arty-a7-200 --effort fast {{ quote(tsplib) }}/{berlin52,pr1002}.tsp
    {{ tourmaline }} regress --board arty-a7-200 --backend verilator --effort good {{ quote(tsplib) }}/pr2392.tsp
    {{ tourmaline }} regress --board arty-a7-200 --backend sim --effort best {{ quote(tsplib) }}/pr1002.tsp
    {{ tourmaline }} regress --board arty-a7-200 --backend verilator --effort fast,good {{ quote(tsplib) }}/pla33810.tsp
    {{ tourmaline }} regress --board arty-a7-200 --backend sim --effort fast,good --skip 'good/full pool'
    {{ tourmaline }} regress --board arty-a7-200 --backend sim --effort best --rounds 300 --skip 'full pool'
    {{ tourmaline }} regress --backend verilator --effort good,best

# Compare 2,000 seeded random requests with golden: jobs, batches and path jobs, on a core whose windows they overflow.
regress-random seed="0":
    {{ tourmaline }} regress --random 2000 --seed {{ quote(seed) }} --backend verilator --capacity 1500 --engines 1 --refiners 2 --window 512 --clusters 1024

# Drive and check the virtual boards of the earlier releases with today's host.
test-released-boards:
    scripts/released-boards

# Solve 400,000 cities on the capacity preset in Verilator, and compare with golden.
regress-capacity:
    {{ tourmaline }} bench --preset capacity --backend verilator --effort fast uniform:400000

# Count a design's resources and find its longest paths with yosys.
synth board="arty-a7-200" preset="balanced" *flags:
    go run ./cmd/internal/synth --board {{ quote(board) }} --preset {{ quote(preset) }} {{ flags }}

# Build an ECP5 board's bitstream, installing any missing tool, and list its slowest paths.
route board="ecpix-5" *flags:
    go run ./gen --board {{ quote(board) }} --out build/routed {{ flags }}
    make -C build/routed have-tools || make -C build/routed tools
    status=0; make -C build/routed || status=$?; go run ./cmd/internal/paths --sdf build/routed/out/routed.sdf; exit $status

# Build a 7-series board's bitstream with the open tools, installing any that is missing, and have bitread find our frames in it.
readback board="arty-a7-35" *flags:
    go run ./gen --board {{ quote(board) }} --out build/readback {{ flags }}
    make -C build/readback tools
    make -C build/readback readback

# Run the slow tests: synthesis of every board, gate-level simulation, place and route, and tour quality.
test-long:
    scripts/test -tags long -timeout 3h -p 1 ./...

# Have Linux reach a simulated board over TAP, in a namespace of its own, and tshark judge the capture.
test-tap:
    scripts/ethernet/tap

# Have cocotbext-eth's PHY models exchange frames with the generated Verilog. A run is BOARD:MEGABITS:STRIDE.
test-cocotb *runs:
    scripts/ethernet/cocotb {{ runs }}

# Compile the example computer's program afresh and run it, and compare its processor with QEMU.
test-soc:
    scripts/test -tags long ./examples/soc/computer

# Have cocotbext-axi's master drive a generated register map, with random pauses.
test-registers:
    scripts/axi/run registers

# Have FuseSoC, IP-XACT readers, cocotbext-axi and the example computer use the packaged core.
test-ip:
    scripts/axi/run package
    scripts/test -tags long -v -run ExampleComputer ./flow/ip

# Sort drill files of many dialects, and have gerbonara confirm their holes and tools.
test-drill:
    scripts/formats/run drill gerbonara==1.5.0

# Have vpype read the line that is written for a plotter.
test-svg:
    scripts/formats/run svg vpype==1.15.0

# Run the manual's lines of Python.
test-python:
    scripts/formats/run manual numpy

# Time pla33810 and two batches at the pins of gigabit Ethernet, in Verilator.
bench-link board="ecpix-5":
    TOURMALINE_NO_SKIP=1 TOURMALINE_TSPLIB="$(realpath {{ quote(tsplib) }})" go test -tags long -timeout 1h -v -run TimesAtThePins ./host/virtual -args -board {{ quote(board) }}

# Measure tour quality at each effort.
bench-quality:
    {{ tourmaline }} bench {{ quote(tsplib) }}/{{ seven }}.tsp

# Count cycles in Verilator.
bench-cycles preset="speed":
    {{ tourmaline }} bench --preset {{ quote(preset) }} --backend verilator --effort fast,good {{ quote(tsplib) }}/{pla33810,pr2392}.tsp
    {{ tourmaline }} bench --preset {{ quote(preset) }} --backend verilator --batch 200 uniform:100
    {{ tourmaline }} bench --preset {{ quote(preset) }} --backend verilator --batch 50 uniform:1000

# Plot tour length against cycles, in build/tradeoff.svg.
bench-tradeoff:
    mkdir -p build
    go run ./cmd/internal/tradeoff {{ quote(tsplib) }}/pla33810.tsp --out build/tradeoff.svg

# Give solve the time that Concorde's linkern takes, and draw both programs' lengths. linkern is the path of your copy.
bench-rival linkern *flags:
    go build -o build/tourmaline ./cmd/tourmaline
    go run ./cmd/internal/rival --linkern {{ quote(linkern) }} --tourmaline build/tourmaline --out docs/rival.svg {{ flags }} {{ quote(tsplib) }}/{{ seven }}.tsp

# Time the host's share of tile passes and of batches, and how well a time limit is kept.
bench-host:
    go test -run '^$' -bench 'Pass.*//software' -benchtime 1x -cpu 1 ./host/solver
    go test -run '^$' -bench 'Pass.*//board|TimeLimit' -benchtime 3x ./host/solver
    go test -run '^$' -bench Batch -benchtime 10000x -cpu 1,2 ./cmd/tourmaline

# Time the golden solver on one core and on two, and a cycle in each simulator.
bench-software:
    go test -run '^$' -bench Solve ./golden
    go test -run '^$' -bench Cycle ./sim
    go test -run '^$' -bench GoSimulator ./blocks/core

# Run every fuzz target: the file readers and the links' decoders.
fuzz time="1m":
    for package in $(grep -rl --include='*_test.go' '^func Fuzz' . | xargs -n1 dirname | sort -u); do for target in $(go test -list '^Fuzz' $package | grep '^Fuzz'); do go test -run '^$' -fuzz "^$target\$" -fuzztime {{ quote(time) }} -fuzzminimizetime 1x $package; done; done
