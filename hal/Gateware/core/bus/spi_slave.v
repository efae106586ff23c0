// The SPI framing of docs/energy-interface.md, in mode 0. It turns a transfer into reads and writes of byte-wide
// registers, and into the taking of a record. MISO changes up to three clocks after the SPI clock falls, so clk must
// be at least ten times as fast as the SPI clock.
module spi_slave (
    input wire clk,
    input wire reset,

    input  wire spi_select_n,
    input  wire spi_clock,
    input  wire spi_mosi,
    output reg  spi_miso,

    // A register is fetched a whole byte after its address appears, and may be fetched without being sent.
    output reg  [14:0] address,
    output reg         write_strobe,
    output wire [ 7:0] write_data,
    output reg         read_begins,
    input  wire [ 7:0] read_data,

    // While record_open is set, the host is reading at FIFO. It rises at most once in a transfer.
    output reg        record_open,
    output reg        record_byte_sent,
    input  wire [7:0] record_byte
);
    localparam [14:0] FIFO_ADDRESS = 15'h7108;
    localparam [7:0] OUR_TARGET = 8'h00;

    // The byte that is on the wire.
    localparam [2:0] TARGET = 3'd0;
    localparam [2:0] ADDRESS_HIGH = 3'd1;
    localparam [2:0] ADDRESS_LOW = 3'd2;
    localparam [2:0] DUMMY = 3'd3;
    localparam [2:0] REGISTER_DATA = 3'd4;
    localparam [2:0] RECORD_DATA = 3'd5;
    localparam [2:0] WRITTEN_DATA = 3'd6;
    localparam [2:0] IGNORED = 3'd7;

    wire selected, rising_edge, falling_edge, mosi;
    spi_pins pins (
        .clk(clk),
        .spi_select_n(spi_select_n),
        .spi_clock(spi_clock),
        .spi_mosi(spi_mosi),
        .selected(selected),
        .rising_edge(rising_edge),
        .falling_edge(falling_edge),
        .mosi(mosi)
    );

    reg [2:0] bits_done;
    reg [7:0] received;
    reg       byte_done;
    always @(posedge clk) begin
        byte_done <= selected && rising_edge && &bits_done;
        if (rising_edge) received <= {received[6:0], mosi};
        if (!selected) bits_done <= 3'd0;
        else if (rising_edge) bits_done <= bits_done + 3'd1;
    end

    reg [2:0] phase;
    reg       is_write;
    wire      at_fifo = address == FIFO_ADDRESS;

    // A reset in mid-transfer ignores the rest of it, which could otherwise pass for the start of a write.
    always @(posedge clk) begin
        if (reset) phase <= IGNORED;
        else if (!selected) phase <= TARGET;
        else if (byte_done) begin
            case (phase)
                TARGET: phase <= received == OUR_TARGET ? ADDRESS_HIGH : IGNORED;
                ADDRESS_HIGH: phase <= ADDRESS_LOW;
                ADDRESS_LOW: phase <= is_write ? WRITTEN_DATA : DUMMY;
                DUMMY, REGISTER_DATA: phase <= at_fifo ? RECORD_DATA : REGISTER_DATA;
                default: phase <= phase;
            endcase
        end
    end

    wire fetch = byte_done && (phase == DUMMY || phase == REGISTER_DATA);
    always @(posedge clk) begin
        if (byte_done && phase == ADDRESS_HIGH) {is_write, address[14:8]} <= received;
        else if (byte_done && phase == ADDRESS_LOW) address[7:0] <= received;
        else if ((fetch || write_strobe) && !at_fifo) address <= address + 15'd1;
    end

    assign write_data = received;
    always @(posedge clk) begin
        write_strobe <= !reset && byte_done && phase == WRITTEN_DATA;
        read_begins <= byte_done && phase == ADDRESS_LOW && !is_write;
        record_byte_sent <= byte_done && phase == RECORD_DATA;
    end

    // A read that names FIFO takes its record at once. A burst that rises to FIFO takes one only when the host clocks
    // a bit of it, since it may as well end just before. A record opens with five zeros, which hide the delay.
    wire names_fifo = phase == DUMMY && at_fifo;
    wire reaches_fifo = phase == RECORD_DATA && rising_edge;
    always @(posedge clk) begin
        if (reset || !selected) record_open <= 1'b0;
        else if (names_fifo || reaches_fifo) record_open <= 1'b1;
    end

    // A register is held while it is sent, because it may change at any time. A record cannot.
    reg  [7:0] register_byte;
    wire [7:0] byte_to_send = phase == REGISTER_DATA ? register_byte : phase == RECORD_DATA ? record_byte : 8'd0;
    always @(posedge clk) begin
        if (fetch) register_byte <= read_data;
        if (reset || !selected) spi_miso <= 1'b0;
        else if (falling_edge) spi_miso <= byte_to_send[~bits_done];
    end
endmodule
