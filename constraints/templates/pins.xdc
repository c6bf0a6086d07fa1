{{template "banner" .}}
{{range .Placements -}}
set_property -dict {PACKAGE_PIN {{.Site}} IOSTANDARD {{.Standard}}} [get_ports {{printf "{%s}" .Port}}]
{{end}}
create_clock -name oscillator -period {{printf "%.3f" .PeriodNS}} [get_ports {{.ClockPort}}]
