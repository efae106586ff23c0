`include "detector_shape.vh"

// The excess of the strongest recent signal that has not stood in its column for long. StrongestHop.cs gives the
// reasons. `column` must hold for two clocks before the strobe.
module strongest_hop (
    input wire clk,
    input wire has_history,
    input wire row_starts,
    input wire [`COLUMN_BITS-1:0] column,
    input wire excess_strobe,
    input wire [`LEVEL_BITS-1:0] excess,
    output reg [`LEVEL_BITS-1:0] strongest
);
    localparam [`LEVEL_BITS:0] STEADY_RISE = 32, ABOVE_STEADY = 96;
    localparam [`LEVEL_BITS-1:0] FADE = 16;

    reg [`LEVEL_BITS-1:0] steady_of_column[0:(1<<`COLUMN_BITS)-1];
    reg [`LEVEL_BITS-1:0] steady;

    wire [`LEVEL_BITS:0] risen = {1'b0, steady} + STEADY_RISE;
    wire is_limited = has_history && {1'b0, excess} > risen;
    wire is_hop = has_history && {1'b0, excess} > {1'b0, steady} + ABOVE_STEADY;

    always @(posedge clk) begin
        if (excess_strobe) steady_of_column[column] <= is_limited ? risen[`LEVEL_BITS-1:0] : excess;
        else steady <= steady_of_column[column];

        if (excess_strobe && is_hop && excess > strongest) strongest <= excess;
        if (row_starts) strongest <= has_history && strongest > FADE ? strongest - FADE : 0;
    end
endmodule
