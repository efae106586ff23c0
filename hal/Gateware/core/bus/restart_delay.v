// Carries the news that the radio was started again to the row of the slot in which that happened. The detector is a
// slot behind the samples, so that is the second row to end from now.
module restart_delay (
    input  wire clk,
    input  wire reset,
    input  wire radio_restart,
    input  wire row_ends,
    output reg  row_restarts
);
    reg row_after_restarts;

    always @(posedge clk) begin
        if (reset) begin
            row_restarts <= 1'b0;
            row_after_restarts <= 1'b0;
        end else begin
            if (row_ends) row_restarts <= row_after_restarts;
            row_after_restarts <= radio_restart || (row_after_restarts && !row_ends);
        end
    end
endmodule
