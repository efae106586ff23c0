`include "channel_shape.vh"

// Makes the record of a slot that has ended, one bit in each clock, in the order in which the CRC takes them. That
// needs at most 450 clocks, and the next row needs more than three times as many to arrive.
//
// The CRC is made here, before the FIFO, so that it also shows an upset in the FIFO's memory. But OVERFLOW may be set
// in a record long afterwards. So a second check word follows the first: the one that is right if that bit is set.
module record_writer (
    input wire clk,
    input wire running,
    input wire [`COLUMN_BITS-1:0] columns,

    input  wire                    slot_ended,
    input  wire [            31:0] slot_number,
    input  wire                    slot_blank,
    input  wire                    slot_restart,
    output wire [`COLUMN_BITS-1:0] read_column,
    input  wire                    read_flag,

    // Where the first check word lies, in every record of this width.
    output reg [`WORD_INDEX_BITS-1:0] check_index,

    output wire                        record_begins,
    output reg                         word_strobe,
    output reg  [`WORD_INDEX_BITS-1:0] word_index,
    output reg  [      `WORD_BITS-1:0] word,
    output reg                         record_ends
);
    localparam [7:0] TAG = 8'hA5;
    localparam [3:0] CHANNEL = 4'd0;
    localparam [3:0] TOP_BIT = 4'd15;
    localparam [`WORD_INDEX_BITS-1:0] FIRST_FLAG_INDEX = `HEADER_WORDS;
    localparam [`COLUMN_BITS-1:0] ALL_COLUMNS = `ROW_COLUMNS;

    // The channel is the middle of the row.
    reg  [`COLUMN_BITS-1:0] first_column;
    wire                    has_part_word = columns[3:0] != 4'd0;
    always @(posedge clk) begin
        first_column <= (ALL_COLUMNS - columns) >> 1;
        check_index <= FIRST_FLAG_INDEX + columns[`COLUMN_BITS-1:4] + {4'd0, has_part_word};
    end

    // Step 1: walk through the record's bits, and ask the row for each flag.
    reg                         walking;
    reg  [`WORD_INDEX_BITS-1:0] walk_index;
    reg  [                 3:0] walk_bit;
    wire                        past_first_check = walk_index > check_index;
    wire [    `COLUMN_BITS-1:0] channel_column = {walk_index - FIRST_FLAG_INDEX, walk_bit};
    assign read_column = first_column + channel_column;
    assign record_begins = running && slot_ended;

    always @(posedge clk) begin
        if (!running) walking <= 1'b0;
        else if (record_begins) walking <= 1'b1;
        else if (past_first_check && walk_bit == 4'd0) walking <= 1'b0;

        if (!walking) begin
            walk_index <= `WORD_INDEX_BITS'd0;
            walk_bit <= TOP_BIT;
        end else begin
            walk_bit <= walk_bit - 4'd1;
            if (walk_bit == 4'd0) walk_index <= walk_index + `WORD_INDEX_BITS'd1;
        end
    end

    // Step 2: a clock later, when the flag has come, it is known what kind of bit this is.
    wire [`WORD_BITS-1:0] status_word = {TAG, CHANNEL, 1'b0, slot_restart, 1'b0, slot_blank};
    wire [`HEADER_WORDS*`WORD_BITS-1:0] header = {slot_number, status_word};
    wire in_header = walk_index < FIRST_FLAG_INDEX;

    reg bit_strobe, header_bit, is_flag, is_overflow_bit, is_first_check, is_second_check, ends_word;
    always @(posedge clk) begin
        bit_strobe <= running && walking;
        if (walking) begin
            header_bit <= in_header && header[{walk_index[1:0], walk_bit}];
            is_flag <= !in_header && !slot_blank && channel_column < columns;
            is_overflow_bit <= walk_index == `WORD_INDEX_BITS'd0 && walk_bit == `OVERFLOW_BIT;
            is_first_check <= walk_index == check_index;
            is_second_check <= past_first_check;
            ends_word <= walk_bit == 4'd0;
        end
    end

    // Step 3: feed the bit to both checks, and gather the words.
    wire first_check_bit, second_check_bit;
    wire content_bit = header_bit || (is_flag && read_flag);
    wire record_bit = is_first_check ? first_check_bit : is_second_check ? second_check_bit : content_bit;

    record_crc plain_check (
        .clk(clk),
        .start(record_begins),
        .bit_strobe(bit_strobe),
        .bit_in(record_bit),
        .top_bit(first_check_bit)
    );
    record_crc overflow_check (
        .clk(clk),
        .start(record_begins),
        .bit_strobe(bit_strobe && !is_first_check),
        .bit_in(record_bit || is_overflow_bit),
        .top_bit(second_check_bit)
    );

    always @(posedge clk) begin
        if (bit_strobe) word <= {word[`WORD_BITS-2:0], record_bit};
        word_strobe <= bit_strobe && ends_word;
        record_ends <= bit_strobe && ends_word && is_second_check;

        if (record_begins) word_index <= `WORD_INDEX_BITS'd0;
        else if (word_strobe) word_index <= word_index + `WORD_INDEX_BITS'd1;
    end
endmodule
