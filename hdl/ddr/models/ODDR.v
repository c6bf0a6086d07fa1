// A 7-series ODDR in the mode SAME_EDGE, always enabled and never reset.
module ODDR #(parameter DDR_CLK_EDGE = "SAME_EDGE") (input C, CE, R, S, D1, D2, output Q);
  // Each edge flips its own share of Q, which unlike a multiplexer on the clock cannot glitch.
  reg fall, by_rise, by_fall;
  initial {fall, by_rise, by_fall} = 0;
  always @(posedge C) if ($time > 0) {by_rise, fall} <= {D1 ^ by_fall, D2};
  always @(negedge C) if ($time > 0) by_fall <= fall ^ by_rise;
  assign Q = by_rise ^ by_fall;
  wire unused = &{DDR_CLK_EDGE, CE, R, S};
endmodule
