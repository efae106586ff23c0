// Plays the row whose number is due in each slot. If that row is missing, the slot is blank and the number moves on
// all the same, so that later rows keep their places. The slot is damaged if a later row has overtaken its own, and
// late if none has. A row that comes after its slot is thrown away.
//
// In every slot, playing or not, the player sweeps once over the bits of the oldest packet, and ends with done_strobe.
module replay_player (
    input  wire       clk,
    input  wire       reset,
    input  wire       slot_strobe,
    input  wire       claimed,
    input  wire       playing,
    input  wire       has_row,
    output wire [5:0] read_position,
    input  wire [7:0] read_data,
    output wire       remove_strobe,
    output reg        flag_strobe,
    output reg        flag,
    output reg        flag_last,
    output reg        flag_blank,
    output reg        flag_restart,
    output reg        done_strobe,
    // These three hold from just after done_strobe until the next slot.
    output reg  [7:0] next_number,
    output reg        was_late,
    output reg        was_damaged,
    output wire       idle
);
    // A packet's bits: a 16-bit word with the row's number and the control byte, and then 368 flags.
    localparam [8:0] BLANK_BIT = 9'd11;
    localparam [8:0] LAST_FLAG_BIT = 9'd383;
    localparam [4:0] HEADER_WORD = 5'd0;

    // A step in every fourth clock leaves time to read the buffer and compare, and spaces the strobes.
    reg  [1:0] phase;
    wire       steps = &phase;
    always @(posedge clk) phase <= reset ? 2'd0 : phase + 1'b1;

    // Between sweeps this is 0, so read_data is the oldest row's number.
    reg [8:0] bit_number;
    assign read_position = bit_number[8:3];
    wire       packet_bit = read_data[bit_number[2:0]];
    wire       is_flag = bit_number[8:4] != HEADER_WORD;
    wire       is_last = bit_number == LAST_FLAG_BIT;

    // Numbers wrap, so the sign of their difference tells which is the earlier.
    wire [7:0] lead = read_data - next_number;
    reg        oldest_is_due;
    reg        oldest_is_past;
    always @(posedge clk) begin
        oldest_is_due  <= lead == 0;
        oldest_is_past <= lead[7];
    end

    reg  slot_waits;
    reg  sweeping;
    wire discards = steps && !sweeping && has_row && oldest_is_past;
    wire begins = steps && !sweeping && slot_waits && !discards;
    wire advances = steps && sweeping;
    wire ends = advances && is_last;
    always @(posedge clk) begin
        if (reset || begins) slot_waits <= 1'b0;
        else if (slot_strobe) slot_waits <= 1'b1;

        if (reset || ends) sweeping <= 1'b0;
        else if (begins) sweeping <= 1'b1;

        if (reset || ends) bit_number <= 0;
        else if (advances) bit_number <= bit_number + 1'b1;

        done_strobe <= !reset && ends;
    end

    always @(posedge clk) begin
        if (begins) begin
            was_late <= playing && !has_row;
            was_damaged <= playing && has_row && !oldest_is_due;
        end

        if (!claimed) next_number <= 0;
        else if (ends && playing) next_number <= next_number + 1'b1;
    end

    wire is_missing = was_late || was_damaged;
    assign remove_strobe = discards || (ends && playing && !is_missing);

    // The first row after a pause does not continue the rows before it.
    reg has_played;
    always @(posedge clk) begin
        if (!playing) has_played <= 1'b0;
        else if (ends) has_played <= 1'b1;

        if (begins) flag_restart <= !has_played;
        if (advances && bit_number == BLANK_BIT) flag_blank <= is_missing || packet_bit;
        flag_strobe <= !reset && advances && playing && is_flag;
        flag <= packet_bit && !flag_blank;
        flag_last <= is_last;
    end

    assign idle = !slot_waits && !sweeping && !done_strobe;
endmodule
