// The wrapping counts that the host can read.
module event_counts (
    input wire clk,
    input wire reset,

    input wire slot_late,
    input wire slot_damaged,
    input wire sample_clipped,
    input wire measured_slot_ends,

    output reg [7:0] late_slots,
    output reg [7:0] damaged_slots,
    output reg [7:0] clipped_slots
);
    reg slot_has_clipped;

    always @(posedge clk) begin
        if (reset) begin
            late_slots <= 8'd0;
            damaged_slots <= 8'd0;
            clipped_slots <= 8'd0;
            slot_has_clipped <= 1'b0;
        end else begin
            if (slot_late) late_slots <= late_slots + 8'd1;
            if (slot_damaged) damaged_slots <= damaged_slots + 8'd1;
            if (measured_slot_ends && slot_has_clipped) clipped_slots <= clipped_slots + 8'd1;
            slot_has_clipped <= sample_clipped || (slot_has_clipped && !measured_slot_ends);
        end
    end
endmodule
