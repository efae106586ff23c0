`include "detector_shape.vh"

// The noise floor of each block, and whether a wide signal has drowned it. FloorTracker.cs gives the reasons.
//
// It is first given every block's quantile. Each block is then moved in turn, and its floor holds until the next.
// `block` must hold for two clocks before either strobe.
module floor_tracker (
    input wire clk,
    input wire has_history,
    input wire row_starts,
    input wire [`BLOCK_BITS-1:0] block,

    input wire quantile_strobe,
    input wire [`LEVEL_BITS-1:0] quantile,

    input wire move,
    output reg [`LEVEL_BITS-1:0] noise_floor,
    output reg is_drowned
);
    // A block remembers four times its floor, so that a quarter of each small change can be added.
    localparam FRACTION_BITS = 2;
    localparam SUM_BITS = `LEVEL_BITS + FRACTION_BITS;
    localparam RISE_BITS = `LEVEL_BITS + 1;
    localparam signed [RISE_BITS-1:0] STILL = 16;
    localparam signed [RISE_BITS:0] DROWNING = 96;
    localparam DROWNED_SLOT_BITS = 5;
    localparam [DROWNED_SLOT_BITS-1:0] MOST_DROWNED_SLOTS = 24;

    reg [`LEVEL_BITS-1:0] quantiles[0:(1<<`BLOCK_BITS)-1];
    reg [SUM_BITS-1:0] sums[0:(1<<`BLOCK_BITS)-1];
    reg [`LEVEL_BITS-1:0] stored_quantile;
    reg [SUM_BITS-1:0] sum;

    // A floor of 0 was measured in silence, and says as little as no history does.
    wire [`LEVEL_BITS-1:0] usual = sum[SUM_BITS-1:FRACTION_BITS];
    wire knows_floor = has_history && usual != 0;

    reg is_ranking, least_rise_is_due;
    wire [`LEVEL_BITS-1:0] measured = is_ranking ? quantile : stored_quantile;
    reg signed [RISE_BITS-1:0] rise;
    reg [`LEVEL_BITS-1:0] least_rise;
    wire [`LEVEL_BITS-1:0] rise_or_zero = rise[RISE_BITS-1] ? 0 : rise[`LEVEL_BITS-1:0];

    reg [DROWNED_SLOT_BITS-1:0] drowned_slots;
    reg row_has_drowned;
    wire signed [RISE_BITS:0] own_rise = $signed({rise[RISE_BITS-1], rise}) - $signed({2'b00, least_rise});
    wire drowns = own_rise > DROWNING && drowned_slots < MOST_DROWNED_SLOTS;
    wire holds_still = knows_floor && rise >= -STILL && rise <= STILL;
    wire [SUM_BITS-1:0] smoothed = sum + {{SUM_BITS - RISE_BITS{rise[RISE_BITS-1]}}, rise};
    wire [SUM_BITS-1:0] new_sum = holds_still ? smoothed : {stored_quantile, {FRACTION_BITS{1'b0}}};

    always @(posedge clk) begin
        if (quantile_strobe) quantiles[block] <= quantile;
        else stored_quantile <= quantiles[block];
        if (move && !drowns) sums[block] <= new_sum;
        else sum <= sums[block];

        rise <= knows_floor ? {1'b0, measured} - {1'b0, usual} : 0;
        least_rise_is_due <= quantile_strobe;
        if (least_rise_is_due && rise_or_zero < least_rise) least_rise <= rise_or_zero;
        if (quantile_strobe && block == `LAST_BLOCK) is_ranking <= 1'b0;

        if (move) begin
            noise_floor <= new_sum[SUM_BITS-1:FRACTION_BITS];
            is_drowned <= drowns;
            if (drowns) row_has_drowned <= 1'b1;
        end

        if (row_starts) begin
            is_ranking <= 1'b1;
            least_rise <= {`LEVEL_BITS{1'b1}};
            drowned_slots <= has_history && row_has_drowned ? drowned_slots + 1'b1 : 0;
            row_has_drowned <= 1'b0;
        end
    end
endmodule
