# Runs a Vivado script with Vivado's commands mocked, and prints each call.
# Usage: tclsh mock_vivado.tcl SCRIPT SETUP_SLACK HOLD_SLACK. An empty slack means that no path is timed.
lassign $argv script slacks(-setup) slacks(-hold)

foreach command {
    synth_design opt_design place_design phys_opt_design route_design
    report_utilization report_timing_summary report_power write_bitstream
} {
    proc $command args "puts \[concat $command \$args\]"
}

foreach command {read_verilog read_xdc} {
    proc $command files [string map [list COMMAND $command] {
        foreach file $files {close [open $file]}
        puts [list COMMAND {*}$files]
    }]
}

# A constraints file is Tcl too. Objects stand for their own names.
foreach command {
    set_property create_clock create_generated_clock set_max_delay set_input_delay set_output_delay
} {
    proc $command args "puts \[concat $command \$args\]"
}
foreach command {get_ports get_pins get_clocks} {
    proc $command args "return $command:\[lindex \$args end\]"
}
proc current_design {} {}

proc get_timing_paths {check args} {
    if {$::slacks($check) ne ""} {return [list $check]}
}

proc get_property {name path} {
    if {$name ne "SLACK"} {error "a path has no $name"}
    return $::slacks($path)
}

source $script
