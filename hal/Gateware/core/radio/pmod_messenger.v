// Resets the SX1257, or exchanges two SPI bytes with it, by I2C messages to the Pmod's SC18IS602B.
//
// That bridge does not acknowledge while it is busy, so a message that is refused is ended and sent again, until it
// gets through or the caller gives up.
module pmod_messenger (
    input  wire       clk,
    input  wire       reset,          // Also the way to give up.
    input  wire       step_strobe,

    input  wire       start_reset,    // These two strobes count only while `busy` is clear.
    input  wire       start_access,
    input  wire [7:0] first_byte,     // These two must hold while `busy` is set.
    input  wire [7:0] second_byte,
    output reg        busy,
    output reg        finished,       // A strobe, in the last clock of `busy`.
    output wire [7:0] reply,          // After an access: what the radio sent during the second byte.

    input  wire       scl_in,
    input  wire       sda_in,
    output wire       scl_pull_low,
    output wire       sda_pull_low
);
    // The Pmod grounds the bridge's three address pins.
    localparam [6:0] BRIDGE_ADDRESS = 7'h28;

    // The bridge's functions. The radio's chip select is on its pin SS0, and the radio's reset on SS1.
    localparam [7:0] SPI_ON_SS0 = 8'h01, GPIO_WRITE = 8'hF4, GPIO_ENABLE = 8'hF6, GPIO_CONFIGURE = 8'hF7;
    localparam [7:0] SS1 = 8'h02, SS1_PUSH_PULL = 8'h04;

    // The messages of a reset, and then those of an access. SS1 idles high as a chip select, so the radio is held in
    // reset from power-up until the first RELEASE_RESET. One message lasts longer than the 100 us that a reset needs.
    localparam [2:0] CLAIM_PIN = 3'd0, DRIVE_PIN = 3'd1, RAISE_RESET = 3'd2, RELEASE_RESET = 3'd3;
    localparam [2:0] EXCHANGE = 3'd4, FETCH_REPLY = 3'd5;

    // The items of a message. Only EXCHANGE has a third byte after the address.
    localparam [2:0] START = 3'd0, ADDRESS = 3'd1, BYTE_1 = 3'd2, BYTE_2 = 3'd3, BYTE_3 = 3'd4, STOP = 3'd5;

    reg [2:0] message;
    reg [2:0] item;
    reg       must_repeat;

    reg [7:0] function_id;
    reg [7:0] argument;
    always @(*) begin
        case (message)
            CLAIM_PIN:     {function_id, argument} = {GPIO_ENABLE, SS1};
            DRIVE_PIN:     {function_id, argument} = {GPIO_CONFIGURE, SS1_PUSH_PULL};
            RAISE_RESET:   {function_id, argument} = {GPIO_WRITE, SS1};
            RELEASE_RESET: {function_id, argument} = {GPIO_WRITE, 8'h00};
            EXCHANGE:      {function_id, argument} = {SPI_ON_SS0, first_byte};
            default:       {function_id, argument} = 16'hFFFF;
        endcase
    end

    // The master looks at this a step after the item changes, so there is time for a register.
    reg [7:0] byte_out;
    always @(posedge clk) begin
        case (item)
            ADDRESS: byte_out <= {BRIDGE_ADDRESS, message == FETCH_REPLY};
            BYTE_1:  byte_out <= function_id;
            BYTE_2:  byte_out <= argument;
            default: byte_out <= second_byte;
        endcase
    end

    wire is_reading = message == FETCH_REPLY && item != START && item != ADDRESS;
    wire item_done;
    wire item_refused;

    i2c_master master (
        .clk(clk),
        .reset(reset),
        .step_strobe(step_strobe),
        .send(busy),
        .is_start(item == START),
        .is_stop(item == STOP),
        .byte_out(byte_out),
        .acknowledge(is_reading && item == BYTE_1),
        .done(item_done),
        .refused(item_refused),
        .byte_in(reply),
        .scl_in(scl_in),
        .sda_in(sda_in),
        .scl_pull_low(scl_pull_low),
        .sda_pull_low(sda_pull_low)
    );

    always @(posedge clk) begin
        finished <= 1'b0;
        if (reset || finished) begin
            busy <= 1'b0;
        end else if (!busy) begin
            busy <= start_reset || start_access;
            message <= start_reset ? CLAIM_PIN : EXCHANGE;
            item <= START;
            must_repeat <= 1'b0;
        end else if (item_done) begin
            if (item == STOP) begin
                item <= START;
                must_repeat <= 1'b0;
                if (!must_repeat) begin
                    message <= message + 3'd1;
                    finished <= message == RELEASE_RESET || message == FETCH_REPLY;
                end
            end else if (item == START) begin
                item <= item_refused ? START : ADDRESS;
            end else if (item_refused && !is_reading) begin
                item <= STOP;
                must_repeat <= 1'b1;
            end else if (item == BYTE_2) begin
                item <= message == EXCHANGE ? BYTE_3 : STOP;
            end else begin
                item <= item + 3'd1;
            end
        end
    end
endmodule
