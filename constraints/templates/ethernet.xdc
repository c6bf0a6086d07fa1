{{template "banner" .}}# The timing of the Ethernet port. Only Vivado reads this, after synthesis.

{{if eq .Board.CoreMHz .Board.OscillatorMHz -}}
set core [get_clocks clk]
{{else -}}
set core [get_clocks -of_objects [get_pins clock/pll/CLKOUT0]]
{{end -}}
{{if .HasRGMII -}}
set network [get_clocks -of_objects [get_pins network_clock/pll/CLKOUT0]]
{{else -}}
set network [get_clocks eth_tx_clk]
{{end -}}
set rx [get_clocks -include_generated_clocks eth_rx_clk]

# Every crossing is a synchroniser, or a memory that synchronisers guard. Each must take less than a cycle.
{{$ns := printf "%.3f" .CrossingNS -}}
set_max_delay -datapath_only -from $core -to $network {{$ns}}
set_max_delay -datapath_only -from $network -to $core {{$ns}}
set_max_delay -datapath_only -from $rx -to $network {{$ns}}
set_max_delay -datapath_only -from $network -to $rx {{$ns}}

set inputs [get_ports {eth_rxd[*] eth_rx_ctl{{if .Board.PHY.RXError.Site}} eth_rx_er{{end}}}]
set outputs [get_ports {eth_txd[*] eth_tx_ctl}]
{{if .HasRGMII}}
# If these fail, change rx_delay_ns in the board's description.
{{- $early := printf "%.3f" (index .RXChangeNS 0)}}{{$late := printf "%.3f" (index .RXChangeNS 1)}}
set_input_delay -clock eth_rx_clk -min {{$early}} $inputs
set_input_delay -clock eth_rx_clk -max {{$late}} $inputs
set_input_delay -clock eth_rx_clk -clock_fall -add_delay -min {{$early}} $inputs
set_input_delay -clock eth_rx_clk -clock_fall -add_delay -max {{$late}} $inputs
{{if .Board.PHY.TXDelayNS}}
# The PHY needs its data to stand for 1 ns on both sides of each edge.
create_generated_clock -name eth_tx_clk -divide_by 1 -source [get_pins system/network/phy/tx_clock_pin/bit0/C] [get_ports eth_tx_clk]
set_output_delay -clock eth_tx_clk -min -1.000 $outputs
set_output_delay -clock eth_tx_clk -max 1.000 $outputs
set_output_delay -clock eth_tx_clk -clock_fall -add_delay -min -1.000 $outputs
set_output_delay -clock eth_tx_clk -clock_fall -add_delay -max 1.000 $outputs
{{end}}
{{- else}}
# MII's data change 10 to 30 ns after the RX clock rises, and must change within 25 ns of the TX clock.
set_input_delay -clock eth_rx_clk -min 10.000 $inputs
set_input_delay -clock eth_rx_clk -max 30.000 $inputs
set_output_delay -clock eth_tx_clk -min 0.000 $outputs
set_output_delay -clock eth_tx_clk -max 15.000 $outputs
{{end -}}
