// Keeps the news that the radio was started again until the next measured row ends, so that this row can carry it.
module restart_marker (
    input  wire clk,
    input  wire reset,
    input  wire radio_restart,
    input  wire row_ends,
    output reg  row_restarts
);
    always @(posedge clk) begin
        if (reset) row_restarts <= 1'b0;
        else row_restarts <= radio_restart || (row_restarts && !row_ends);
    end
endmodule
