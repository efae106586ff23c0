// A large memory that either reads or writes in each clock. A word appears on read_data one clock after its address.
// Its contents are unknown after power-up, and so is read_data after a write.
module single_port_ram #(
    parameter WORD_BITS = 16,
    parameter ADDRESS_BITS = 14
) (
    input wire clk,
    input wire write,
    input wire [ADDRESS_BITS-1:0] address,
    input wire [WORD_BITS-1:0] write_data,
    output reg [WORD_BITS-1:0] read_data
);
    // The attribute keeps Yosys from spending scarce block RAM on it.
    (* ram_style = "huge" *)
    reg [WORD_BITS-1:0] words[0:(1 << ADDRESS_BITS)-1];

    always @(posedge clk) begin
        if (write) words[address] <= write_data;
        else read_data <= words[address];
    end
endmodule
