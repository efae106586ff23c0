// Keeps +-90 kHz of the samples at 2 MS/s, and gives one in eight: 250 kS/s.
module channel_filter (
    input wire clk,
    input wire reset,
    input wire strobe,
    input wire signed [15:0] wide_i,
    input wire signed [15:0] wide_q,

    // These are valid only with their strobe.
    output wire narrow_strobe,
    output wire signed [15:0] narrow_i,
    output wire signed [15:0] narrow_q,
    output wire is_clipped
);
    localparam [6:0] TAPS = 92;

    // A sum reads only samples that are already there, so Yosys need not guard against reading one as it is written.
    (* no_rw_check *)
    reg [31:0] history[0:127];
    reg [6:0] write_position, read_position;
    reg signed [15:0] past_i, past_q;

    reg reading;
    reg [6:0] tap_index;
    reg tap_ready, product_ready, was_accumulating;
    wire sum_starts = strobe && &write_position[2:0];
    assign narrow_strobe = was_accumulating && !product_ready;

    always @(posedge clk) begin
        if (strobe) begin
            history[write_position] <= {wide_q, wide_i};
            write_position <= write_position + 1'b1;
        end

        // Each sum goes back in time from the newest sample.
        {past_q, past_i} <= history[read_position];
        read_position <= sum_starts ? write_position : read_position - 1'b1;
        if (tap_index == TAPS - 1'b1) reading <= 1'b0;
        else tap_index <= tap_index + 1'b1;
        if (sum_starts) begin
            reading <= 1'b1;
            tap_index <= 0;
        end

        {tap_ready, product_ready, was_accumulating} <= {reading, tap_ready, product_ready};

        if (reset) begin
            write_position <= 0;
            reading <= 1'b0;
        end
    end

    wire signed [15:0] tap;
    wire i_is_clipped, q_is_clipped;
    assign is_clipped = i_is_clipped || q_is_clipped;

    channel_taps tap_table (
        .clk(clk),
        .index(tap_index),
        .tap(tap)
    );

    filter_sum in_phase (
        .clk(clk),
        .part(past_i),
        .tap(tap),
        .accumulate(product_ready),
        .sample(narrow_i),
        .is_clipped(i_is_clipped)
    );

    filter_sum quadrature (
        .clk(clk),
        .part(past_q),
        .tap(tap),
        .accumulate(product_ready),
        .sample(narrow_q),
        .is_clipped(q_is_clipped)
    );
endmodule
