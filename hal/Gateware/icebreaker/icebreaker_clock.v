// The core's 24 MHz from the board's 12 MHz, and its reset: at power-up, without lock, and while the button is down.
module icebreaker_clock (
    input  wire clock_12mhz,
    input  wire button_n,
    output wire clk,
    output reg  reset
);
    // 12 MHz * (DIVF + 1) / (DIVR + 1) is 768 MHz at the oscillator, which is then divided by 2^DIVQ.
    wire locked;
    SB_PLL40_PAD #(
        .FEEDBACK_PATH("SIMPLE"),
        .DIVR(4'd0),
        .DIVF(7'd63),
        .DIVQ(3'd5),
        .FILTER_RANGE(3'd1)
    ) pll (
        .PACKAGEPIN(clock_12mhz),
        .PLLOUTGLOBAL(clk),
        .LOCK(locked),
        .RESETB(1'b1),
        .BYPASS(1'b0)
    );

    // The reset outlasts its cause by 128 clocks. The flip-flops of an iCE40 start at 0, which begins one.
    reg [7:0] clocks_since_cause = 8'd0;
    wire has_settled = clocks_since_cause[7];

    // Clock crossing: neither the lock nor the button knows of clk, so they pass through two flip-flops.
    reg [1:0] may_run_stages = 2'b00;

    always @(posedge clk) begin
        may_run_stages <= {may_run_stages[0], locked && button_n};
        if (!may_run_stages[1]) clocks_since_cause <= 8'd0;
        else if (!has_settled) clocks_since_cause <= clocks_since_cause + 8'd1;
        reset <= !has_settled;
    end
endmodule
