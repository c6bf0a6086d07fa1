{{template "banner" .}}# The timing of the Ethernet port's pins. Only Vivado reads this, after synthesis.
{{$early := printf "%.3f" (index .RXChangeNS 0)}}{{$late := printf "%.3f" (index .RXChangeNS 1)}}
{{- with .Ethernet}}
set inputs [get_ports {{printf "{%s}" (join .Inputs " ")}}]
set outputs [get_ports {{printf "{%s}" (join .Outputs " ")}}]
{{if .IsRGMII}}
# If setup fails here, raise rx_clock_delay_ns in the board's description. If hold fails, raise rx_delay_ns.
set_input_delay -clock {{.RXClock}} -min {{$early}} $inputs
set_input_delay -clock {{.RXClock}} -max {{$late}} $inputs
set_input_delay -clock {{.RXClock}} -clock_fall -add_delay -min {{$early}} $inputs
set_input_delay -clock {{.RXClock}} -clock_fall -add_delay -max {{$late}} $inputs
{{if .TXClockRegister}}
# The PHY needs its data to stand for 1 ns on both sides of each edge.
create_generated_clock -name {{.TXClock}} -divide_by 1 -source [get_pins {{.TXClockRegister}}/C] [get_ports {{.TXClock}}]
set_output_delay -clock {{.TXClock}} -min -1.000 $outputs
set_output_delay -clock {{.TXClock}} -max 1.000 $outputs
set_output_delay -clock {{.TXClock}} -clock_fall -add_delay -min -1.000 $outputs
set_output_delay -clock {{.TXClock}} -clock_fall -add_delay -max 1.000 $outputs
{{end}}
{{- else}}
# MII's data change 10 to 30 ns after the RX clock rises, and must change within 25 ns of the TX clock.
set_input_delay -clock {{.RXClock}} -min 10.000 $inputs
set_input_delay -clock {{.RXClock}} -max 30.000 $inputs
set_output_delay -clock {{.TXClock}} -min 0.000 $outputs
set_output_delay -clock {{.TXClock}} -max 15.000 $outputs
{{end}}{{end -}}
