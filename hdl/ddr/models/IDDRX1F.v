// An ECP5 IDDRX1F that is never reset.
module IDDRX1F (input SCLK, RST, D, output reg Q0, Q1);
  reg at_rise, at_fall;
  initial {at_rise, at_fall, Q0, Q1} = 0;
  always @(negedge SCLK) if ($time > 0) at_fall <= D;
  always @(posedge SCLK) if ($time > 0) {at_rise, Q0, Q1} <= {D, at_rise, at_fall};
  wire unused = &{RST};
endmodule
