// Brings the SPI pins into the core's clock, and turns the SPI clock's edges into strobes.
//
// Clock crossing: the pins have no relation to clk, so each passes through two flip-flops. All three are delayed
// alike, to within one clock, and MOSI is used only at a rising edge, half an SPI period after it last changed.
module spi_pins (
    input  wire clk,
    input  wire spi_select_n,
    input  wire spi_clock,
    input  wire spi_mosi,
    output wire selected,
    output wire rising_edge,
    output wire falling_edge,
    output wire mosi
);
    reg [1:0] select_n_stages;
    reg [1:0] clock_stages;
    reg [1:0] mosi_stages;
    reg       previous_clock;

    always @(posedge clk) begin
        select_n_stages <= {select_n_stages[0], spi_select_n};
        clock_stages <= {clock_stages[0], spi_clock};
        mosi_stages <= {mosi_stages[0], spi_mosi};
        previous_clock <= clock_stages[1];
    end

    assign selected = !select_n_stages[1];
    assign rising_edge = clock_stages[1] && !previous_clock;
    assign falling_edge = !clock_stages[1] && previous_clock;
    assign mosi = mosi_stages[1];
endmodule
