// A fourth-order cascaded integrator and comb for one of the radio's bit streams. cic_decimator.v times it.
//
// Every sum may wrap, since the combs take only differences. For the same reason it needs no reset: whatever a stopped
// or ragged clock leaves in the integrators is gone from the output four samples later.
module cic_filter (
    input wire radio_clk,
    input wire stream,
    input wire dump,

    input wire clk,
    input wire take,

    // A stream of ones gives 8,192 when 16 bits make a sample, and 13,122 when 18 do.
    output reg signed [14:0] sample
);
    localparam SUM_BITS = 18;

    // The SX1257 changes its data on the rising edge, and they are valid at the falling one.
    reg is_one;
    reg [SUM_BITS-1:0] first = 0, second = 0, third = 0, fourth = 0;
    reg [SUM_BITS-1:0] dumped;

    // Starting the last integrator afresh for each sample does the work of one comb.
    always @(negedge radio_clk) begin
        is_one <= stream;
        first <= first + (is_one ? 18'd1 : -18'd1);
        second <= second + first;
        third <= third + second;
        fourth <= dump ? third : fourth + third;
        if (dump) dumped <= fourth;
    end

    // Each comb keeps its last input inverted, so that a plain adder with a carry subtracts it.
    reg [SUM_BITS-1:0] not_dumped, not_once, not_twice;
    wire [SUM_BITS-1:0] once = dumped + not_dumped + 1'b1;
    wire [SUM_BITS-1:0] twice = once + not_once + 1'b1;
    wire [14:0] thrice;
    wire [2:0] unused_fraction;
    assign {thrice, unused_fraction} = twice + not_twice + 1'b1;

    // Clock crossing: `take` comes while `dumped` stands still.
    always @(posedge clk) begin
        if (take) begin
            not_dumped <= ~dumped;
            not_once <= ~once;
            not_twice <= ~twice;
            sample <= thrice;
        end
    end
endmodule
