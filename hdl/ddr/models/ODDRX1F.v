// An ECP5 ODDRX1F that is never reset. It has two more registers than other families' primitives.
module ODDRX1F (input SCLK, RST, D0, D1, output Q);
  reg [1:0] rises;
  reg [2:0] falls;
  reg by_rise, by_fall;
  initial {rises, falls, by_rise, by_fall} = 0;
  always @(posedge SCLK) if ($time > 0) {by_rise, rises, falls} <= {rises[1] ^ by_fall, rises[0], D0, falls[1:0], D1};
  always @(negedge SCLK) if ($time > 0) by_fall <= falls[2] ^ by_rise;
  assign Q = by_rise ^ by_fall;
  wire unused = &{RST};
endmodule
