`include "detector_shape.vh"

// For each block in turn, the 16th lowest of the 64 levels around it. Nothing is sorted: the answer is found one bit
// at a time from the top, by counting the levels that lie below a guess.
module low_quantile (
    input wire clk,
    input wire reset,
    input wire start,
    output wire done,

    output reg [`COLUMN_BITS-1:0] read_column,
    input wire [`LEVEL_BITS-1:0] read_level,  // It comes one clock after its column.

    output reg [`BLOCK_BITS-1:0] block,
    output reg quantile_strobe,
    output reg [`LEVEL_BITS-1:0] quantile
);
    localparam COUNT_BITS = 7;
    localparam [COUNT_BITS-1:0] WINDOW = 64, LEVELS_BELOW = 15;
    localparam [`LEVEL_BITS-1:0] TOP_BIT = 1 << (`LEVEL_BITS - 1);

    // A window begins 24 columns before its block, unless it would then reach over an end of the row.
    localparam [`COLUMN_BITS-1:0] LEAD = 24, LAST_START = `ROW_COLUMNS - {2'b00, WINDOW};
    localparam [`BLOCK_BITS-1:0] FIRST_CENTRED = 2, LAST_CENTRED = `LAST_BLOCK - 5'd2;

    // Clock 0 of a guess sets the first column. Its level is read in clock 1, compared in 2, and counted in 3.
    localparam [COUNT_BITS-1:0] FIRST_COUNTED = 3, GUESS_ENDS = FIRST_COUNTED + WINDOW;

    reg is_running;
    reg [COUNT_BITS-1:0] clocks, below;
    reg [`LEVEL_BITS-1:0] tried_bit;
    reg is_below;

    wire [`COLUMN_BITS-1:0] centred_start = {block, {`COLUMN_IN_BLOCK_BITS{1'b0}}} - LEAD;
    wire [`COLUMN_BITS-1:0] window_start =
        block < FIRST_CENTRED ? 0 : block > LAST_CENTRED ? LAST_START : centred_start;
    wire [`LEVEL_BITS-1:0] guess = quantile | tried_bit;
    wire guess_ends = clocks == GUESS_ENDS;
    assign done = quantile_strobe && block == `LAST_BLOCK;

    always @(posedge clk) begin
        read_column <= clocks == 0 ? window_start : read_column + 1'b1;
        is_below <= read_level < guess;
        below <= clocks < FIRST_COUNTED ? 0 : below + {{COUNT_BITS - 1{1'b0}}, is_below};
        clocks <= is_running && !guess_ends && !quantile_strobe ? clocks + 1'b1 : 0;
        quantile_strobe <= guess_ends && tried_bit[0];

        if (guess_ends) begin
            if (below <= LEVELS_BELOW) quantile <= guess;
            tried_bit <= tried_bit >> 1;
        end

        if (start || quantile_strobe) begin
            block <= start ? 0 : block + 1'b1;
            quantile <= 0;
            tried_bit <= TOP_BIT;
            is_running <= !done;
        end

        if (reset) begin
            {is_running, quantile_strobe} <= 0;
            clocks <= 0;
        end
    end
endmodule
