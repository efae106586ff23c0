// A queue of the host's packets, in 16 places of 64 bytes. A packet is written into the free place after the newest
// as it arrives, and joins the queue only at keep_strobe. So a damaged packet harms no other, and 15 rows can wait.
module replay_buffer (
    input  wire       clk,
    input  wire       clear,
    input  wire       write_strobe,
    input  wire [5:0] write_position,
    input  wire [7:0] write_data,
    // Ignored while the queue is full.
    input  wire       keep_strobe,
    output wire       has_row,
    // A byte of the oldest packet, one clock after its position is given.
    input  wire [5:0] read_position,
    output reg  [7:0] read_data,
    input  wire       remove_strobe
);
    localparam PLACE_BITS = 4;
    localparam POSITION_BITS = 6;

    // The oldest place is the one being written only while the queue is empty, when nobody uses what is read.
    (* no_rw_check *)
    reg  [           7:0] memory     [0:(1 << (PLACE_BITS + POSITION_BITS)) - 1];
    reg  [PLACE_BITS-1:0] oldest;
    reg  [PLACE_BITS-1:0] free;
    wire [PLACE_BITS-1:0] after_free = free + 1'b1;

    always @(posedge clk) begin
        if (write_strobe) memory[{free, write_position}] <= write_data;
        read_data <= memory[{oldest, read_position}];
    end

    always @(posedge clk) begin
        if (clear) begin
            oldest <= 0;
            free   <= 0;
        end else begin
            if (keep_strobe && after_free != oldest) free <= after_free;
            if (remove_strobe) oldest <= oldest + 1'b1;
        end
    end

    assign has_row = oldest != free;
endmodule
