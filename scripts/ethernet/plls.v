// PLLs that follow their parameters, so that the bench runs the Verilog that synthesis reads, with its real clocks.
// This file comes first. It turns off the design's own stand-ins for the PLLs, and keeps its other models.
`undef __ICARUS__
`define TOURMALINE_MODELS

// A clock of DIVIDE periods of the VCO, which starts LAG of them after the PLL has locked.
module pll_output #(parameter DIVIDE = 1, parameter real LAG = 0) (input locked, input [63:0] vco_bits, output reg clock = 0);
  initial begin
    @(posedge locked) #(LAG * $bitstoreal(vco_bits));
    forever begin
      clock = !clock;
      #(DIVIDE * $bitstoreal(vco_bits) / 2);
    end
  end
endmodule

// It times the reference, and gives the period of the VCO.
module pll_loop #(parameter DIVIDE = 1, MULTIPLY = 1) (input reference, output reg locked = 0, output reg [63:0] vco_bits);
  real began;
  initial begin
    repeat (2) @(posedge reference) began = $realtime;
    @(posedge reference) vco_bits = $realtobits(($realtime - began) * DIVIDE / MULTIPLY);
    @(posedge reference) locked = 1;
  end
endmodule

module PLLE2_BASE #(
  parameter real CLKIN1_PERIOD = 0, CLKFBOUT_PHASE = 0, CLKOUT0_PHASE = 0, CLKOUT1_PHASE = 0, CLKOUT2_PHASE = 0,
  parameter DIVCLK_DIVIDE = 1, CLKFBOUT_MULT = 1, CLKOUT0_DIVIDE = 0, CLKOUT1_DIVIDE = 0, CLKOUT2_DIVIDE = 0
) (input CLKIN1, CLKFBIN, RST, PWRDWN, output CLKFBOUT, CLKOUT0, CLKOUT1, CLKOUT2, LOCKED);
  wire [63:0] vco;
  pll_loop #(DIVCLK_DIVIDE, CLKFBOUT_MULT) loop (CLKIN1, LOCKED, vco);
  pll_output #(CLKOUT0_DIVIDE, CLKOUT0_DIVIDE * CLKOUT0_PHASE / 360) out0 (LOCKED, vco, CLKOUT0);
  pll_output #(CLKOUT1_DIVIDE, CLKOUT1_DIVIDE * CLKOUT1_PHASE / 360) out1 (LOCKED && CLKOUT1_DIVIDE != 0, vco, CLKOUT1);
  // The third clock only calibrates the delay lines.
  assign {CLKFBOUT, CLKOUT2} = 0;
endmodule

module BUFG (input I, output O);
  assign O = I;
endmodule

module EHXPLLL #(
  parameter FEEDBK_PATH = "", CLKI_DIV = 1, CLKFB_DIV = 1,
  parameter CLKOP_ENABLE = "", CLKOP_DIV = 1, CLKOP_CPHASE = 0, CLKOP_FPHASE = 0,
  parameter CLKOS_ENABLE = "", CLKOS_DIV = 1, CLKOS_CPHASE = 0, CLKOS_FPHASE = 0
) (input CLKI, CLKFB, RST, STDBY, output CLKOP, CLKOS, LOCK);
  wire [63:0] vco;
  pll_loop #(CLKI_DIV, CLKFB_DIV * CLKOP_DIV) loop (CLKI, LOCK, vco);
  pll_output #(CLKOS_DIV, CLKOS_CPHASE + 1 - CLKOS_DIV + CLKOS_FPHASE / 8.0) out (LOCK, vco, CLKOS);
  assign CLKOP = 0;
endmodule
