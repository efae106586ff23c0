`include "detector_shape.vh"

// Decides whether a cell is busy. LevelDetector.cs gives the reasons for each limit.
//
// It first sees the whole row, to count its strong cells. The cells then pass through again, and `flag` is that of the
// one before the latest, from three clocks after the strobe.
module flag_rule (
    input wire clk,
    input wire row_starts,

    input wire excess_strobe,
    input wire [`LEVEL_BITS-1:0] excess,
    input wire [`LEVEL_BITS-1:0] strongest,

    input wire cell_strobe,
    input wire [`LEVEL_BITS-1:0] cell_excess,
    input wire cell_is_drowned,
    output reg flag
);
    localparam [`LEVEL_BITS-1:0] STRONG = 48, ABOVE_NOISE = 19, ABOVE_SKIRT = 11;
    localparam [`LEVEL_BITS:0] NEIGHBOUR_RANGE = 192, SPUR_RANGE = 448;
    localparam QUARTER_SHIFT = 2;

    reg [`COLUMN_BITS-1:0] strong_cells;
    reg [`LEVEL_BITS-1:0] below, middle, above, neighbour;
    reg middle_is_drowned, above_is_drowned;
    reg clears_crowd, clears_skirt, clears_neighbour, clears_spurs;

    wire [`LEVEL_BITS-1:0] crowd = {{`LEVEL_BITS - `COLUMN_BITS{1'b0}}, strong_cells};

    always @(posedge clk) begin
        if (excess_strobe && excess > STRONG) strong_cells <= strong_cells + 1'b1;
        if (cell_strobe) begin
            {below, middle, above} <= {middle, above, cell_excess};
            {middle_is_drowned, above_is_drowned} <= {above_is_drowned, cell_is_drowned};
        end

        // Column 0 has a free cell below it.
        if (row_starts) begin
            strong_cells <= 0;
            above <= 0;
        end

        neighbour <= below > above ? below : above;
        clears_crowd <= middle > ABOVE_NOISE + (crowd >> QUARTER_SHIFT);
        clears_skirt <= middle > ABOVE_SKIRT + (neighbour >> QUARTER_SHIFT);
        clears_neighbour <= {1'b0, middle} + NEIGHBOUR_RANGE > {1'b0, neighbour};
        clears_spurs <= {1'b0, middle} + SPUR_RANGE > {1'b0, strongest};
        flag <= middle_is_drowned || (clears_crowd && clears_skirt && clears_neighbour && clears_spurs);
    end
endmodule
