{{template "banner" .}}#
#   make            build out/tourmaline.bit with Vivado if it is on PATH, or else with the open tools
#   make vivado     with Vivado
#   make open       with yosys and nextpnr-xilinx, after openXC7's export.sh; the first run makes a chip database
#   make program    load the bitstream with openFPGALoader
#   make lint, make clean

PART = {{.OpenPart}}
CORE_MHZ = {{.Board.CoreMHz}}
PRJXRAY_DB_DIR ?= /opt/openxc7/share/nextpnr/prjxray-db
XRAY_DB ?= $(PRJXRAY_DB_DIR)/{{.Database}}
CHIPDB ?= chipdb/$(PART).bin
BBAEXPORT ?= $(NEXTPNR_XILINX_PYTHON_DIR)/bbaexport.py
YOSYS ?= yosys
LOADER_FLAGS ?= {{with .Board.Loader}}--board {{.}}{{else}}--cable digilent{{end}}
OPENXC7 = install the openXC7 toolchain (github.com/openXC7) or Vivado

{{template "make-start" .}}
.PHONY: all vivado open open-tools chipdb program lint clean

all: $(if $(shell command -v vivado),vivado,open)

vivado:
	$(call need,vivado,install AMD Vivado and source its settings64.sh)
	@mkdir -p out
	vivado -mode batch -nojournal -log out/vivado.log -source vivado.tcl

open: chipdb out/tourmaline.frames
	xc7frames2bit --part_file "$(XRAY_DB)/$(PART)/part.yaml" --part_name $(PART) \
		--frm_file out/tourmaline.frames --output_file out/tourmaline.bit

open-tools:
{{- if .HasRGMII}}
	@echo "RGMII on this part needs Vivado: nextpnr-xilinx has no regional clock buffers, and its IDDR has captured nothing on a chip" >&2; exit 1
{{- end}}
	$(call need,nextpnr-xilinx,$(OPENXC7))
	$(call need,fasm2frames,$(OPENXC7))
	$(call need,xc7frames2bit,$(OPENXC7))
	@test -f "$(XRAY_DB)/$(PART)/part.yaml" || { echo "no $(PART)/part.yaml in $(XRAY_DB): set PRJXRAY_DB_DIR to the folder prjxray-db" >&2; exit 1; }

# openXC7 installs no chip database. One takes minutes to make, so make clean keeps it.
chipdb: open-tools
	@test -f "$(CHIPDB)" || test -f "$(BBAEXPORT)" || { echo "no chip database at $(CHIPDB), and no bbaexport.py to make one: set CHIPDB or BBAEXPORT" >&2; exit 1; }
	@test -f "$(CHIPDB)" || { mkdir -p out "$$(dirname "$(CHIPDB)")" && \
		python3 "$(BBAEXPORT)" --device $(PART) --bba out/chipdb.bba && \
		bbasm -l out/chipdb.bba out/chipdb.bin && mv out/chipdb.bin "$(CHIPDB)"; }

out/tourmaline.frames: out/tourmaline.fasm
	fasm2frames --part $(PART) --db-root "$(XRAY_DB)" $< > $@

out/tourmaline.fasm: out/tourmaline.json tourmaline.xdc | chipdb
	nextpnr-xilinx --chipdb "$(CHIPDB)" --xdc tourmaline.xdc --json $< --fasm $@ --freq $(CORE_MHZ) --log out/nextpnr.log

program:
	$(call need,openFPGALoader,install the openfpgaloader package)
	@test -f out/tourmaline.bit || { echo "there is no bitstream yet: run make" >&2; exit 1; }
	@test -z "$$(find $(SOURCES) tourmaline.xdc -newer out/tourmaline.bit)" || { echo "the bitstream is older than the design: run make" >&2; exit 1; }
	openFPGALoader $(LOADER_FLAGS) out/tourmaline.bit

{{template "make-end" .}}
