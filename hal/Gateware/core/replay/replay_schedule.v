// The slot clock, and what the port does in each slot. The host's wishes take effect as a slot begins, so that no row
// is cut short. A host that has fallen silent loses its claim, and the radio has the channel again.
module replay_schedule #(
    parameter SLOT_CLOCKS = 2_457_600
) (
    input  wire clk,
    input  wire reset,
    input  wire packet_strobe,
    input  wire packet_claims,
    input  wire packet_plays,
    output reg  slot_strobe,
    output reg  claimed,
    output reg  playing
);
    localparam TIMER_BITS = $clog2(SLOT_CLOCKS);
    localparam LAST_CLOCK_BUT_ONE = SLOT_CLOCKS - 2;
    localparam [5:0] LONGEST_SILENCE_SLOTS = 6'd63;

    reg [TIMER_BITS-1:0] timer;
    always @(posedge clk) begin
        timer <= reset || slot_strobe ? 0 : timer + 1'b1;
        slot_strobe <= !reset && timer == LAST_CLOCK_BUT_ONE[TIMER_BITS-1:0];
    end

    reg [5:0] silent_slots;
    reg       host_claims;
    reg       host_plays;
    always @(posedge clk) begin
        if (reset || packet_strobe) silent_slots <= 0;
        else if (slot_strobe) silent_slots <= silent_slots + 1'b1;

        if (reset) begin
            host_claims <= 1'b0;
            host_plays  <= 1'b0;
        end else if (packet_strobe) begin
            host_claims <= packet_claims;
            host_plays  <= packet_plays;
        end else if (silent_slots == LONGEST_SILENCE_SLOTS) begin
            host_claims <= 1'b0;
        end
    end

    always @(posedge clk) begin
        if (reset) begin
            claimed <= 1'b0;
            playing <= 1'b0;
        end else if (slot_strobe) begin
            claimed <= host_claims;
            playing <= host_claims && host_plays;
        end
    end
endmodule
