{{template "banner" .}}
{{range .Pins -}}
set_property -dict {PACKAGE_PIN {{.Site}} IOSTANDARD {{.Standard}}
{{- with .Pull}} PULLTYPE PULL{{upper .}}{{end}}{{if .Fast}} SLEW FAST{{end}}} [get_ports {{printf "{%s}" .Port}}]
{{end}}
{{range .Pins}}{{if .ClockMHz -}}
create_clock -name {{.Port}} -period {{printf "%.3f" .PeriodNS}} [get_ports {{.Port}}]
{{end}}{{end -}}
{{with .ConfigVolts}}
set_property CFGBVS {{if gt . 2.0}}VCCO{{else}}GND{{end}} [current_design]
set_property CONFIG_VOLTAGE {{.}} [current_design]
{{end -}}
{{if and .Ethernet .Ethernet.HasStraps}}
# Pulled down, an unused pin of the PHY would change the settings that it reads at reset.
set_property BITSTREAM.CONFIG.UNUSEDPIN PULLNONE [current_design]
{{end -}}
