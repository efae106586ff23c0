// Passes on whole rows from the detector or, while it is active, from the replay port.
//
// The two sources keep unrelated time, so a row's fate is settled at its first flag. A replayed row never waits: if
// one of the detector's is under way, that one is abandoned, and never gets its last flag.
module source_switch (
    input wire clk,
    input wire reset,

    input wire detector_strobe,
    input wire detector_flag,
    input wire detector_last,
    input wire detector_blank,
    input wire detector_restart,

    input wire replay_active,
    input wire replay_strobe,
    input wire replay_flag,
    input wire replay_last,
    input wire replay_blank,
    input wire replay_restart,

    output reg flag_strobe,
    output reg flag,
    output reg flag_first,
    output reg flag_last,
    output reg flag_blank,
    output reg flag_restart
);
    reg detector_in_row, replay_in_row;
    reg passing_detector, passing_replay;
    reg last_row_was_replayed;

    wire replay_begins = replay_strobe && !replay_in_row && replay_active;
    wire detector_begins = detector_strobe && !detector_in_row && !replay_active && !passing_replay;
    wire from_replay = replay_begins || (replay_strobe && passing_replay);
    wire from_detector = !replay_begins && (detector_begins || (detector_strobe && passing_detector));

    always @(posedge clk) begin
        if (reset) begin
            detector_in_row <= 1'b0;
            replay_in_row <= 1'b0;
            passing_detector <= 1'b0;
            passing_replay <= 1'b0;
            last_row_was_replayed <= 1'b0;
        end else begin
            if (detector_strobe) detector_in_row <= !detector_last;
            if (replay_strobe) replay_in_row <= !replay_last;

            if (from_replay) begin
                passing_replay <= !replay_last;
                passing_detector <= 1'b0;
                if (replay_last) last_row_was_replayed <= 1'b1;
            end else if (from_detector) begin
                passing_detector <= !detector_last;
                if (detector_last) last_row_was_replayed <= 1'b0;
            end
        end
    end

    always @(posedge clk) begin
        flag_strobe <= !reset && (from_replay || from_detector);
        flag_first <= replay_begins || detector_begins;
        if (from_replay) begin
            flag <= replay_flag;
            flag_last <= replay_last;
            flag_blank <= replay_blank;
            flag_restart <= replay_restart || !last_row_was_replayed;
        end else begin
            flag <= detector_flag;
            flag_last <= detector_last;
            flag_blank <= detector_blank;
            flag_restart <= detector_restart || last_row_was_replayed;
        end
    end
endmodule
