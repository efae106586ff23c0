// Keeps the samples until their spectra have been taken, and remembers whether a slot had a blank one.
//
// The ring has 8 blocks of 1,024 samples. A window is two blocks, and the next window begins one block later. The first
// sample goes into the middle of block 0, which centres each window on its own 1,024 samples of the slot.
module sample_ring #(
    parameter [4:0] SPECTRA_PER_SLOT = 25
) (
    input wire clk,
    input wire reset,

    input wire sample_strobe,
    input wire [15:0] sample_i,
    input wire [15:0] sample_q,
    input wire sample_blank,
    output wire sample_ready,
    output reg slot_blank,  // Of the last slot whose samples have all arrived

    output wire window_ready,
    input wire next_window,
    input wire [10:0] read_sample,  // Counted from the window's start
    input wire read_q,
    output wire read_granted,  // The part asked for is on read_data in the next clock
    output wire [15:0] read_data
);
    localparam [12:0] FIRST_POSITION = 512;
    localparam [9:0] LAST_OF_SHARE = 511;
    localparam [2:0] WINDOW_BLOCKS = 2;
    localparam [2:0] MOST_BLOCKS = 7;

    reg [12:0] write_position;
    reg [2:0] window_block;
    wire [2:0] full_blocks = write_position[12:10] - window_block;
    assign window_ready = full_blocks >= WINDOW_BLOCKS;

    // The memory is one part wide, so I is written as it arrives and Q in the next clock. Writing goes before reading.
    reg writing_q;
    reg [15:0] held_q;
    wire writing_i = sample_strobe && sample_ready;
    wire writing = writing_i || writing_q;
    assign sample_ready = !writing_q && full_blocks != MOST_BLOCKS;
    assign read_granted = !writing;

    wire [2:0] read_block = window_block + {2'b00, read_sample[10]};

    single_port_ram #(
        .WORD_BITS(16),
        .ADDRESS_BITS(14)
    ) ring (
        .clk(clk),
        .write(writing),
        .address(writing ? {write_position, writing_q} : {read_block, read_sample[9:0], read_q}),
        .write_data(writing_q ? held_q : sample_i),
        .read_data(read_data)
    );

    always @(posedge clk) begin
        writing_q <= writing_i;
        if (writing_i) held_q <= sample_q;
        if (writing_q) write_position <= write_position + 1'b1;
        if (next_window) window_block <= window_block + 1'b1;

        if (reset) begin
            writing_q <= 1'b0;
            write_position <= FIRST_POSITION;
            window_block <= 0;
        end
    end

    // The ring is far shorter than a slot, so slot_blank cannot change again before its row of levels has left.
    reg [4:0] share;
    reg blank_so_far;
    wire share_ends = writing_q && write_position[9:0] == LAST_OF_SHARE;

    always @(posedge clk) begin
        if (writing_i && sample_blank) blank_so_far <= 1'b1;
        if (share_ends) share <= share + 1'b1;
        if (share_ends && share == SPECTRA_PER_SLOT - 1'b1) begin
            share <= 0;
            slot_blank <= blank_so_far;
            blank_so_far <= 1'b0;
        end

        if (reset) begin
            share <= 0;
            slot_blank <= 1'b0;
            blank_so_far <= 1'b0;
        end
    end
endmodule
