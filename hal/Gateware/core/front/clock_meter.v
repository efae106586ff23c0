// Measures the radio's clock against the core's 24 MHz, every 128 microseconds.
module clock_meter (
    input wire radio_clk,
    input wire clk,
    input wire reset,

    // The last measurement. The decimator follows it.
    output reg is_36_megahertz,

    // 32 or 36 once two measurements in a row agree to 0.8%, by when the filters have settled at that rate. Else 0.
    output reg [7:0] megahertz
);
    localparam [11:0] PERIOD_CLOCKS = 3072;
    localparam [10:0] TOLERANCE_TICKS = 4;

    // A tick is 8 radio clocks, so a period has 16 ticks for each megahertz. The divider may start from any value.
    reg [2:0] divider = 0;
    always @(negedge radio_clk) divider <= divider + 1'b1;

    // Clock crossing: one slow bit goes through two flip-flops, and a third finds its rising edge.
    reg [2:0] seen;
    always @(posedge clk) seen <= {seen[1:0], divider[2]};
    wire tick = seen[1] && !seen[2];

    // Counting from the tolerance puts every acceptable count into the lower half of its whole megahertz.
    reg [11:0] clocks;
    reg [10:0] ticks;
    wire is_32 = ticks[10:3] == {7'd32, 1'b0};
    wire is_36 = ticks[10:3] == {7'd36, 1'b0};
    reg is_32_megahertz;

    always @(posedge clk) begin
        clocks <= clocks + 1'b1;
        if (tick) ticks <= ticks + 1'b1;
        if (clocks == PERIOD_CLOCKS - 1'b1) begin
            clocks <= 0;
            ticks <= TOLERANCE_TICKS;
            is_32_megahertz <= is_32;
            is_36_megahertz <= is_36;
            if (is_32 && is_32_megahertz) megahertz <= 32;
            else if (is_36 && is_36_megahertz) megahertz <= 36;
            else megahertz <= 0;
        end

        if (reset) begin
            clocks <= 0;
            ticks <= TOLERANCE_TICKS;
            {is_32_megahertz, is_36_megahertz} <= 0;
            megahertz <= 0;
        end
    end
endmodule
