// A 7-series IDDR in the mode SAME_EDGE, always enabled and never reset.
module IDDR #(parameter DDR_CLK_EDGE = "SAME_EDGE") (input C, CE, R, S, D, output reg Q1, Q2);
  reg at_fall;
  initial {at_fall, Q1, Q2} = 0;
  always @(negedge C) if ($time > 0) at_fall <= D;
  always @(posedge C) if ($time > 0) {Q1, Q2} <= {D, at_fall};
endmodule
