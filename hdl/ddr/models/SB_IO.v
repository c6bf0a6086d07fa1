// An iCE40 SB_IO as a DDR input, or as a DDR output that is always driven.
module SB_IO #(parameter [5:0] PIN_TYPE = 0) (
  inout PACKAGE_PIN,
  input INPUT_CLK, OUTPUT_CLK, D_OUT_0, D_OUT_1,
  output reg D_IN_0, D_IN_1
);
  initial {D_IN_0, D_IN_1} = 0;
  generate
    if (PIN_TYPE[4]) begin : out
      reg by_rise, by_fall;
      initial {by_rise, by_fall} = 0;
      always @(posedge OUTPUT_CLK) if ($time > 0) by_rise <= D_OUT_0 ^ by_fall;
      always @(negedge OUTPUT_CLK) if ($time > 0) by_fall <= D_OUT_1 ^ by_rise;
      assign PACKAGE_PIN = by_rise ^ by_fall;
    end else begin : in
      always @(posedge INPUT_CLK) if ($time > 0) D_IN_0 <= PACKAGE_PIN;
      always @(negedge INPUT_CLK) if ($time > 0) D_IN_1 <= PACKAGE_PIN;
    end
  endgenerate
endmodule
