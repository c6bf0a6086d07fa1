// The calibrator of the 7 series' delay lines, which the models do not need.
module IDELAYCTRL (input REFCLK, RST, output RDY);
  assign RDY = !RST;
  wire unused = &{REFCLK};
endmodule
