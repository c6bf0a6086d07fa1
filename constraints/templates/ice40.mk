{{template "banner" .}}#
#   make            build out/tourmaline.bin with yosys, nextpnr-ice40 and icepack; it fails if the clock is not met
#   make program    load the bitstream with openFPGALoader
#   make lint, make clean

CORE_MHZ = {{.Board.CoreMHz}}
YOSYS ?= yosys
LOADER_FLAGS ?= --board {{or .Board.Loader "ice40_generic"}}

{{template "make-start" .}}
.PHONY: all program lint clean

all: out/tourmaline.bin

out/tourmaline.bin: out/tourmaline.asc
	$(call need,icepack,install the fpga-icestorm package)
	icepack $< $@

out/tourmaline.asc: out/tourmaline.json tourmaline.pcf
	$(call need,nextpnr-ice40,install the nextpnr-ice40 package)
	nextpnr-ice40 --{{index .PartFields 0}} --package {{index .PartFields 1}} --pcf tourmaline.pcf --json $< --asc $@ \
		--freq $(CORE_MHZ) --quiet --log out/nextpnr.log
	@grep 'Max frequency' out/nextpnr.log | tail -n 1

program: out/tourmaline.bin
	$(call need,openFPGALoader,install the openfpgaloader package)
	openFPGALoader $(LOADER_FLAGS) $<

{{template "make-end" .}}
