`include "detector_shape.vh"

// Turns each slot's row of levels into its busy flags. docs/flags.md explains the rules. LevelDetector.cs is the same
// algorithm on the desktop, and a test holds the two equal, flag for flag.
//
// A row's own flags follow its last level within 25,000 clocks, and the next row must not begin before they have.
// The row is stored, and then read three times: for its low quantiles, to turn each level into its excess over the
// floor, and to decide.
module flag_detector (
    input wire clk,
    input wire reset,

    input wire level_strobe,
    input wire [`LEVEL_BITS-1:0] level,
    input wire level_last,
    input wire level_blank,

    output reg flag_strobe,  // Strobes are 8 clocks apart.
    output wire flag,
    output wire flag_last,
    output reg flag_blank,  // It holds through the row.
    output wire idle  // Nothing more happens until a level arrives.
);
    localparam [1:0] STORING = 0, RANKING = 1, SURVEYING = 2, DECIDING = 3;

    // Surveying and deciding give each column eight clocks, so that each sum has one or more to itself.
    localparam [2:0] FLOOR_MOVES = 2, EXCESS_IS_READY = 5, COLUMN_ENDS = 7;
    localparam [2:0] CELL_IS_READ = 1, FLAG_IS_READY = 5;

    reg [1:0] pass;
    reg [2:0] step;
    reg [`COLUMN_BITS-1:0] column;

    // What earlier rows taught is unknown after a reset, and void after a blank row.
    reg has_history;

    wire is_surveying = pass == SURVEYING;
    wire is_deciding = pass == DECIDING;
    wire column_ends = step == COLUMN_ENDS;
    wire row_is_stored = level_strobe && level_last;
    wire row_is_ranked;
    wire row_is_surveyed = is_surveying && column_ends && column == `ROW_COLUMNS - 1'b1;

    // A flag needs the column above it, so deciding runs one column behind, and one past the end.
    wire is_past_the_end = column == `ROW_COLUMNS;
    wire row_is_decided = is_deciding && column_ends && is_past_the_end;
    assign flag_last = flag_strobe && is_past_the_end;
    assign idle = pass == STORING;

    always @(posedge clk) begin
        if (is_surveying || is_deciding) step <= step + 1'b1;
        if (level_strobe || column_ends) column <= column + 1'b1;
        if (row_is_stored || row_is_surveyed || row_is_decided) column <= 0;
        if (row_is_stored || row_is_ranked || row_is_surveyed || row_is_decided) pass <= pass + 1'b1;
        if (row_is_stored) flag_blank <= level_blank;
        if (row_is_decided) has_history <= !flag_blank;
        flag_strobe <= is_deciding && step == FLAG_IS_READY && column != 0;

        if (reset) begin
            pass <= STORING;
            step <= 0;
            column <= 0;
            {has_history, flag_strobe, flag_blank} <= 0;
        end
    end

    // An entry holds a level until the survey replaces it with the excess. Its top bit then says "drowned".
    reg [`LEVEL_BITS:0] row[0:(1<<`COLUMN_BITS)-1];
    reg [`LEVEL_BITS:0] entry;
    reg [`LEVEL_BITS-1:0] excess;
    wire [`LEVEL_BITS-1:0] noise_floor;
    wire [`COLUMN_BITS-1:0] ranked_column;
    wire is_drowned;
    wire excess_strobe = is_surveying && step == EXCESS_IS_READY;
    wire [`LEVEL_BITS:0] above_floor = {1'b0, entry[`LEVEL_BITS-1:0]} - {1'b0, noise_floor};

    always @(posedge clk) begin
        if (level_strobe || excess_strobe) row[column] <= is_surveying ? {is_drowned, excess} : {1'b0, level};
        else entry <= row[pass==RANKING ? ranked_column : column];
        excess <= above_floor[`LEVEL_BITS] || is_drowned ? 0 : above_floor[`LEVEL_BITS-1:0];
    end

    wire quantile_strobe;
    wire [`BLOCK_BITS-1:0] ranked_block;
    wire [`LEVEL_BITS-1:0] quantile;

    low_quantile quantiles (
        .clk(clk),
        .reset(reset),
        .start(row_is_stored),
        .done(row_is_ranked),
        .read_column(ranked_column),
        .read_level(entry[`LEVEL_BITS-1:0]),
        .block(ranked_block),
        .quantile_strobe(quantile_strobe),
        .quantile(quantile)
    );

    floor_tracker floors (
        .clk(clk),
        .has_history(has_history),
        .row_starts(row_is_stored),
        .block(is_surveying ? column[`COLUMN_BITS-1-:`BLOCK_BITS] : ranked_block),
        .quantile_strobe(quantile_strobe),
        .quantile(quantile),
        .move(is_surveying && step == FLOOR_MOVES && column[`COLUMN_IN_BLOCK_BITS-1:0] == 0),
        .noise_floor(noise_floor),
        .is_drowned(is_drowned)
    );

    wire [`LEVEL_BITS-1:0] strongest;

    strongest_hop hops (
        .clk(clk),
        .has_history(has_history),
        .row_starts(row_is_stored),
        .column(column),
        .excess_strobe(excess_strobe),
        .excess(excess),
        .strongest(strongest)
    );

    flag_rule rule (
        .clk(clk),
        .row_starts(row_is_stored),
        .excess_strobe(excess_strobe),
        .excess(excess),
        .strongest(strongest),
        .cell_strobe(is_deciding && step == CELL_IS_READ),
        .cell_excess(is_past_the_end ? {`LEVEL_BITS{1'b0}} : entry[`LEVEL_BITS-1:0]),
        .cell_is_drowned(entry[`LEVEL_BITS]),
        .flag(flag)
    );
endmodule
