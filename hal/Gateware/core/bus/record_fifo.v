`include "channel_shape.vh"

// Holds 16 records, each in a page of its own. When it is full, a new record takes the place of the oldest.
module record_fifo (
    input wire clk,
    input wire running,

    input wire                        record_begins,
    input wire                        word_strobe,
    input wire [`WORD_INDEX_BITS-1:0] word_index,
    input wire [      `WORD_BITS-1:0] word,
    input wire                        record_ends,

    output wire record_waiting,

    // Taking a waiting record frees its page at once. The taker must then read it from its first word on, at a word in
    // each clock, which keeps ahead of the writer's word in every sixteen. A word follows its index by one clock.
    input  wire                        take,
    output reg                         taken_follows_loss,
    input  wire [`WORD_INDEX_BITS-1:0] read_index,
    output reg  [      `WORD_BITS-1:0] read_word
);
    localparam PAGE_BITS = 4;
    localparam [PAGE_BITS:0] ONE_PAGE = 1;

    // Each counts pages with one bit to spare, which tells a full FIFO from an empty one.
    reg [PAGE_BITS:0] oldest, next_free;
    reg [PAGE_BITS-1:0] taken_page;
    reg oldest_follows_loss;

    wire is_full = next_free == {!oldest[PAGE_BITS], oldest[PAGE_BITS-1:0]};
    wire drop = record_begins && is_full && !take;
    assign record_waiting = next_free != oldest;

    always @(posedge clk) begin
        if (!running) begin
            oldest <= 0;
            next_free <= 0;
            oldest_follows_loss <= 1'b0;
        end else begin
            if (record_ends) next_free <= next_free + ONE_PAGE;
            if (take || drop) begin
                oldest <= oldest + ONE_PAGE;
                oldest_follows_loss <= drop;
            end
        end

        if (take) begin
            taken_page <= oldest[PAGE_BITS-1:0];
            taken_follows_loss <= oldest_follows_loss;
        end
    end

    (* no_rw_check *) reg [`WORD_BITS-1:0] pages[0:(1 << (PAGE_BITS + `WORD_INDEX_BITS))-1];
    always @(posedge clk) begin
        if (word_strobe) pages[{next_free[PAGE_BITS-1:0], word_index}] <= word;
        read_word <= pages[{taken_page, read_index}];
    end
endmodule
