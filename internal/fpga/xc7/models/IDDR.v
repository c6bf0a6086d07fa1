// A 7-series IDDR in the mode SAME_EDGE_PIPELINED, always enabled and never reset.
module IDDR #(parameter DDR_CLK_EDGE = "SAME_EDGE_PIPELINED") (input C, CE, R, S, D, output reg Q1, Q2);
  reg at_rise, at_fall;
  initial {at_rise, at_fall, Q1, Q2} = 0;
  always @(negedge C) at_fall <= D;
  always @(posedge C) {at_rise, Q1, Q2} <= {D, at_rise, at_fall};
  wire unused = &{DDR_CLK_EDGE, CE, R, S};
endmodule
