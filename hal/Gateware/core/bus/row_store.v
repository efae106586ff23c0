`include "channel_shape.vh"

// Holds the last whole row and its slot's number, while the next row arrives. The end of a row is the end of a slot.
module row_store (
    input wire clk,
    input wire reset,

    input wire flag_strobe,
    input wire flag,
    input wire flag_first,
    input wire flag_last,
    input wire flag_blank,
    input wire flag_restart,

    output reg        slot_ended,
    output reg [31:0] slot_number,
    output reg        slot_blank,
    output reg        slot_restart,

    // The flag follows its column by one clock.
    input  wire [`COLUMN_BITS-1:0] read_column,
    output reg                     read_flag
);
    // Rows alternate between two halves, so the half that is read is never the one that is written.
    (* no_rw_check *) reg rows[0:(2 << `COLUMN_BITS)-1];
    wire finished_half = slot_number[0];

    reg  [`COLUMN_BITS-1:0] next_column;
    wire [`COLUMN_BITS-1:0] column = flag_first ? `COLUMN_BITS'd0 : next_column;

    always @(posedge clk) begin
        if (flag_strobe) begin
            rows[{!finished_half, column}] <= flag;
            next_column <= column + `COLUMN_BITS'd1;
        end
        read_flag <= rows[{finished_half, read_column}];
    end

    // The first slot to end must be number 0.
    localparam [31:0] BEFORE_FIRST_SLOT = 32'hFFFF_FFFF;

    wire row_ends = flag_strobe && flag_last;
    always @(posedge clk) begin
        slot_ended <= !reset && row_ends;
        if (reset) slot_number <= BEFORE_FIRST_SLOT;
        else if (row_ends) slot_number <= slot_number + 32'd1;

        if (row_ends) begin
            slot_blank <= flag_blank;
            slot_restart <= flag_restart;
        end
    end
endmodule
