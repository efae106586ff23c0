`include "channel_shape.vh"

// Takes the oldest record when the host reads at FIFO, and gives out its bytes. It sends from a copy, so the record
// cannot change, however long the host takes and whatever the FIFO drops meanwhile. The copy is ready in 32 clocks.
module record_sender (
    input wire clk,
    input wire [`WORD_INDEX_BITS-1:0] check_index,

    input  wire       record_open,
    input  wire       record_byte_sent,
    output wire [7:0] record_byte,

    input  wire                        record_waiting,
    output wire                        take,
    input  wire                        taken_follows_loss,
    output wire [`WORD_INDEX_BITS-1:0] read_index,
    input  wire [      `WORD_BITS-1:0] read_word
);
    localparam [`WORD_INDEX_BITS-1:0] ONE_WORD = 1;
    localparam [`WORD_INDEX_BITS:0] ONE_BYTE = 1;

    reg was_open;
    always @(posedge clk) was_open <= record_open;
    assign take = record_open && !was_open && record_waiting;

    // A record that follows a loss gets OVERFLOW, and the second of its check words in place of the first.
    reg                         fetching, storing;
    reg  [`WORD_INDEX_BITS-1:0] fetch_index, store_index;
    wire                        fetches_check = fetch_index == check_index;
    wire                        sets_overflow = taken_follows_loss && store_index == `WORD_INDEX_BITS'd0;
    assign read_index = taken_follows_loss && fetches_check ? fetch_index + ONE_WORD : fetch_index;

    always @(posedge clk) begin
        fetching <= take || (record_open && fetching && !fetches_check);
        fetch_index <= fetching ? fetch_index + ONE_WORD : `WORD_INDEX_BITS'd0;
        storing <= fetching;
        store_index <= fetch_index;
    end

    reg                         has_bytes_left;
    reg  [  `WORD_INDEX_BITS:0] byte_index;
    wire                        at_last_byte = byte_index == {check_index, 1'b1};
    wire                        copy_ends = storing && !fetching;

    always @(posedge clk) begin
        if (!record_open) begin
            has_bytes_left <= 1'b0;
            byte_index <= 0;
        end else if (copy_ends) begin
            has_bytes_left <= 1'b1;
        end else if (record_byte_sent) begin
            byte_index <= byte_index + ONE_BYTE;
            if (at_last_byte) has_bytes_left <= 1'b0;
        end
    end

    (* no_rw_check *) reg [`WORD_BITS-1:0] copy[0:(1 << `WORD_INDEX_BITS)-1];
    reg [`WORD_BITS-1:0] word;
    always @(posedge clk) begin
        if (storing) copy[store_index] <= read_word | ({15'd0, sets_overflow} << `OVERFLOW_BIT);
        word <= copy[byte_index[`WORD_INDEX_BITS:1]];
    end

    assign record_byte = !has_bytes_left ? 8'd0 : byte_index[0] ? word[15:8] : word[7:0];
endmodule
