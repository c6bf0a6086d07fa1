{{template "banner" .}}# The paths between unrelated clocks. Only Vivado reads this, after synthesis.

{{range $i, $group := .Clocks -}}
set group{{$i}} [get_clocks -of_objects [list
{{- with .Ports}} [get_ports {{printf "{%s}" (join . " ")}}]{{end}}
{{- with .Pins}} [get_pins {{printf "{%s}" (join . " ")}}]{{end}}]]
{{end}}
# Every crossing is a synchroniser, or a memory that synchronisers guard. Each must take less than a cycle.
{{range .Crossings -}}
set_max_delay -datapath_only -from $group{{.From}} -to $group{{.To}} {{printf "%.3f" .LongestNS}}
{{end -}}
