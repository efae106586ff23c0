// From the SX1257's 1-bit I and Q, at 32 or 36 MHz, to the channel at 250 kS/s with its centre at 0 Hz.
// docs/gateware-signals.md has its figures. The radio must be tuned RADIO_IF_KHZ below the channel's centre.
//
//     cic_decimator -2 MS/s-> dc_blocker -> iq_balance -> if_mixer -> channel_filter -250 kS/s->
module radio_front (
    input wire radio_clk,
    input wire radio_i,
    input wire radio_q,

    input wire clk,  // 24 MHz
    input wire reset,
    output reg sample_strobe,
    output reg signed [15:0] sample_i,
    output reg signed [15:0] sample_q,
    output reg sample_clipped,  // With the strobe of a sample that saturated

    // 32 or 36, or 0 if the radio's clock is stopped or at another rate. Zeros then go out at 250 kS/s by `clk`.
    output wire [7:0] radio_megahertz
);
    localparam [6:0] CLOCKS_PER_SAMPLE = 96;

    wire is_36_megahertz;
    wire radio_runs = radio_megahertz != 0;

    clock_meter meter (
        .radio_clk(radio_clk),
        .clk(clk),
        .reset(reset),
        .is_36_megahertz(is_36_megahertz),
        .megahertz(radio_megahertz)
    );

    wire raw_strobe;
    wire signed [14:0] raw_i, raw_q;

    cic_decimator decimator (
        .radio_clk(radio_clk),
        .radio_i(radio_i),
        .radio_q(radio_q),
        .clk(clk),
        .is_36_megahertz(is_36_megahertz),
        .strobe(raw_strobe),
        .sample_i(raw_i),
        .sample_q(raw_q)
    );

    reg centred_strobe;
    wire signed [15:0] centred_i, centred_q;
    always @(posedge clk) centred_strobe <= raw_strobe;

    dc_blocker dc_of_i (
        .clk(clk),
        .reset(reset),
        .strobe(raw_strobe),
        .sample(raw_i),
        .without_dc(centred_i)
    );

    dc_blocker dc_of_q (
        .clk(clk),
        .reset(reset),
        .strobe(raw_strobe),
        .sample(raw_q),
        .without_dc(centred_q)
    );

    wire balanced_strobe;
    wire signed [15:0] balanced_q;

    iq_balance balance (
        .clk(clk),
        .reset(reset),
        .strobe(centred_strobe),
        .sample_i(centred_i),
        .sample_q(centred_q),
        .balanced_strobe(balanced_strobe),
        .balanced_q(balanced_q)
    );

    wire mixed_strobe;
    wire signed [15:0] mixed_i, mixed_q;

    if_mixer mixer (
        .clk(clk),
        .reset(reset),
        .is_36_megahertz(is_36_megahertz),
        .strobe(balanced_strobe),
        .sample_i(centred_i),
        .sample_q(balanced_q),
        .mixed_strobe(mixed_strobe),
        .mixed_i(mixed_i),
        .mixed_q(mixed_q)
    );

    wire narrow_strobe, is_clipped;
    wire signed [15:0] narrow_i, narrow_q;

    channel_filter filter (
        .clk(clk),
        .reset(reset),
        .strobe(mixed_strobe),
        .wide_i(mixed_i),
        .wide_q(mixed_q),
        .narrow_strobe(narrow_strobe),
        .narrow_i(narrow_i),
        .narrow_q(narrow_q),
        .is_clipped(is_clipped)
    );

    // Without the radio, the core's clock keeps the slots going.
    reg [6:0] clocks;
    wire zero_is_due = clocks == CLOCKS_PER_SAMPLE - 1'b1;
    wire sample_is_due = radio_runs ? narrow_strobe : zero_is_due;

    always @(posedge clk) begin
        clocks <= reset || sample_is_due ? 7'd0 : clocks + 1'b1;
        sample_strobe <= sample_is_due && !reset;
        sample_clipped <= radio_runs && narrow_strobe && is_clipped;
        if (sample_is_due) begin
            sample_i <= radio_runs ? narrow_i : 16'sd0;
            sample_q <= radio_runs ? narrow_q : 16'sd0;
        end
    end
endmodule
