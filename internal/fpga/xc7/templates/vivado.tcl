{{template "banner" .}}#
# Run: vivado -mode batch -source vivado.tcl
# It writes the reports and, unless any slack is negative, the bitstream to out/.

cd [file dirname [file normalize [info script]]]
file mkdir out
file delete out/tourmaline.bit

read_verilog {
{{- range .Sources}}
    {{.}}
{{- end}}
}
read_xdc tourmaline.xdc
synth_design -top {{.Top}} -part {{.Part}}{{if .NoDSP}} -max_dsp 0{{end}}
{{- if .HasCrossings}}
read_xdc crossings.xdc
{{- end}}
{{- if .Ethernet}}
read_xdc ethernet.xdc
{{- end}}
opt_design
place_design
phys_opt_design
route_design

report_utilization -hierarchical -file out/utilisation.txt
report_timing_summary -file out/timing.txt
report_power -file out/power.txt

foreach check {setup hold} {
    set worst [get_timing_paths -$check -max_paths 1]
    if {[llength $worst] == 0} {
        puts stderr "No $check path was timed, so the clock constraint did not take effect."
        exit 1
    }
    set slack [get_property SLACK $worst]
    if {$slack < 0} {
        puts stderr "Timing failed: the worst $check slack is $slack ns. See out/timing.txt, or generate a slower clock, as with gen --clock-mhz."
        exit 1
    }
}

write_bitstream -force out/tourmaline.bit
