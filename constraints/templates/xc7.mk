{{template "banner" .}}#
#   make            build out/tourmaline.bit with Vivado if it is on PATH, or else with the open tools
#   make vivado     with Vivado
#   make open       with yosys and nextpnr-xilinx; set CHIPDB and XRAY_DB to where openXC7 put them
#   make program    load the bitstream with openFPGALoader
#   make lint, make clean

PART = {{.OpenPart}}
CORE_MHZ = {{.Board.CoreMHz}}
CHIPDB ?= /opt/openxc7/chipdb/$(PART).bin
XRAY_DB ?= /opt/openxc7/prjxray-db/{{.Database}}
YOSYS ?= yosys
LOADER_FLAGS ?= {{with .Board.Loader}}--board {{.}}{{else}}--cable digilent{{end}}
OPENXC7 = install the openXC7 toolchain (github.com/openXC7) or Vivado

{{template "make-start" .}}
.PHONY: all vivado open open-tools program lint clean

all: $(if $(shell command -v vivado),vivado,open)

vivado:
	$(call need,vivado,install AMD Vivado and source its settings64.sh)
	@mkdir -p out
	vivado -mode batch -nojournal -log out/vivado.log -source vivado.tcl

open: open-tools out/tourmaline.frames
	xc7frames2bit --part_file "$(XRAY_DB)/$(PART)/part.yaml" --part_name $(PART) \
		--frm_file out/tourmaline.frames --output_file out/tourmaline.bit

open-tools:
	$(call need,nextpnr-xilinx,$(OPENXC7))
	$(call need,fasm2frames,$(OPENXC7))
	$(call need,xc7frames2bit,$(OPENXC7))
	@test -f "$(CHIPDB)" || { echo "no chip database at $(CHIPDB): set CHIPDB, or make one for $(PART) with nextpnr-xilinx's bbaexport.py and bbasm" >&2; exit 1; }
	@test -f "$(XRAY_DB)/$(PART)/part.yaml" || { echo "no $(PART)/part.yaml in $(XRAY_DB): set XRAY_DB to the {{.Database}} folder of prjxray-db" >&2; exit 1; }

out/tourmaline.frames: out/tourmaline.fasm
	fasm2frames --part $(PART) --db-root "$(XRAY_DB)" $< > $@

out/tourmaline.fasm: out/tourmaline.json tourmaline.xdc | open-tools
	nextpnr-xilinx --chipdb "$(CHIPDB)" --xdc tourmaline.xdc --json $< --fasm $@ --freq $(CORE_MHZ) --log out/nextpnr.log

program:
	$(call need,openFPGALoader,install the openfpgaloader package)
	@test -f out/tourmaline.bit || { echo "there is no bitstream yet: run make" >&2; exit 1; }
	@test -z "$$(find $(SOURCES) tourmaline.xdc -newer out/tourmaline.bit)" || { echo "the bitstream is older than the design: run make" >&2; exit 1; }
	openFPGALoader $(LOADER_FLAGS) out/tourmaline.bit

{{template "make-end" .}}
