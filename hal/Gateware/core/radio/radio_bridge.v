// The registers at 0x7010 to 0x701F, which docs/energy-interface.md specifies: a mailbox for the radio's own
// registers, and a watch on the radio.
//
// Once the firmware has said that it trusts the radio, the bridge repeats the last access at intervals. It withdraws
// the trust if the reply is not the one expected, if there is none, or if the radio's clock stops. So slots turn blank
// at once, however seldom the firmware looks.
module radio_bridge #(
    // A step of an I2C bit lasts 2^STEP_BITS clocks. At 24 MHz that is 2.7 us, and the bus runs at 75 kHz.
    parameter STEP_BITS = 6,
    // 2^TIMER_BITS clocks are both the longest that a job may take and the watch's interval: 44 ms at 24 MHz.
    parameter TIMER_BITS = 20
) (
    input  wire       clk,
    input  wire       reset,

    input  wire       write_strobe,
    input  wire [3:0] address,
    input  wire [7:0] write_data,
    output reg  [7:0] read_data,

    input  wire       scl_in,
    input  wire       sda_in,
    output wire       scl_pull_low,
    output wire       sda_pull_low,

    input  wire [7:0] radio_megahertz,
    output reg        radio_trusted,
    output reg        radio_restart
);
    localparam [3:0] STATUS = 4'd0, STATUS_NOT = 4'd1, REPLY = 4'd2, MEGAHERTZ = 4'd3;
    localparam [3:0] VALUE = 4'd4, ACCESS = 4'd5, COMMAND = 4'd6;
    localparam [7:0] DISTRUST = 8'd0, TRUST = 8'd1, RESET_RADIO = 8'd2, TRUST_RETUNED = 8'd3;

    reg [7:0] access;
    reg [7:0] value;
    reg       failed;
    reg       clock_stopped;
    reg       reply_changed;

    wire       busy;
    wire       finished;
    wire [7:0] reply;

    // The timer starts again whenever a job begins or ends.
    reg [TIMER_BITS:0] timer;
    reg                step_strobe;
    reg                was_busy;
    wire timer_restarts = busy != was_busy;
    wire time_is_up = timer[TIMER_BITS] && !timer_restarts;
    wire gives_up = busy && time_is_up;

    always @(posedge clk) begin
        was_busy <= busy;
        step_strobe <= &timer[STEP_BITS-1:0];
        if (reset || timer_restarts || time_is_up)
            timer <= {(TIMER_BITS + 1){1'b0}};
        else
            timer <= timer + 1'b1;
    end

    // Writes are decoded a clock ahead of their use, which keeps the bus's paths short.
    wire is_free = !busy && !radio_trusted;
    wire writes_command = write_strobe && address == COMMAND;
    reg  asks_access;
    reg  asks_reset;
    reg  asks_trust;
    reg  asks_distrust;

    always @(posedge clk) begin
        asks_access <= write_strobe && address == ACCESS && is_free;
        asks_reset <= writes_command && write_data == RESET_RADIO && is_free;
        asks_trust <= writes_command && (write_data == TRUST || write_data == TRUST_RETUNED) && is_free;
        radio_restart <= writes_command && write_data == TRUST_RETUNED && is_free;
        asks_distrust <= writes_command && write_data == DISTRUST;
        if (reset) begin
            access <= 8'd0;
            value <= 8'd0;
        end else if (write_strobe && is_free) begin
            if (address == ACCESS)
                access <= write_data;
            if (address == VALUE)
                value <= write_data;
        end
    end

    pmod_messenger messenger (
        .clk(clk),
        .reset(reset || gives_up),
        .step_strobe(step_strobe),
        .start_reset(asks_reset),
        .start_access(asks_access || (radio_trusted && time_is_up)),
        .first_byte(access),
        .second_byte(value),
        .busy(busy),
        .finished(finished),
        .reply(reply),
        .scl_in(scl_in),
        .sda_in(sda_in),
        .scl_pull_low(scl_pull_low),
        .sda_pull_low(sda_pull_low)
    );

    wire sees_no_clock = radio_trusted && radio_megahertz == 8'd0;
    wire sees_change = radio_trusted && finished && reply != value;

    always @(posedge clk) begin
        if (reset || asks_distrust || gives_up || sees_no_clock || sees_change)
            radio_trusted <= 1'b0;
        else if (asks_trust)
            radio_trusted <= 1'b1;

        if (reset || asks_access || asks_reset || asks_trust) begin
            failed <= 1'b0;
            clock_stopped <= 1'b0;
            reply_changed <= 1'b0;
        end else begin
            failed <= failed || gives_up;
            clock_stopped <= clock_stopped || sees_no_clock;
            reply_changed <= reply_changed || sees_change;
        end
    end

    // The watch's own accesses do not show as busy, so a healthy radio's status is a constant.
    wire [7:0] status = {3'b000, reply_changed, clock_stopped, radio_trusted, failed, busy && !radio_trusted};

    always @(posedge clk) begin
        case (address)
            STATUS:     read_data <= status;
            STATUS_NOT: read_data <= ~status;
            REPLY:      read_data <= reply;
            MEGAHERTZ:  read_data <= radio_megahertz;
            default:    read_data <= 8'd0;
        endcase
    end
endmodule
