// The only master of an I2C bus. It sends one item at a time: a START, a byte with its acknowledgement, or a STOP.
//
// Every bit has the same four phases: SCL falls, SDA takes a level, SCL is released, and SCL stays high. A START or
// a STOP is one such bit, whose SDA changes in the last phase. So a START that finds SDA held low has still given
// one clock pulse, and trying again frees a slave that was cut off in the middle of a byte.
//
// It waits for as long as a slave holds SCL low. The caller limits that wait, with `reset`.
module i2c_master (
    input  wire       clk,
    input  wire       reset,          // Releases both lines, and abandons the item.
    input  wire       step_strobe,    // A bit takes five, since seeing SCL high takes one.

    // An item begins when `send` is set. What describes it must hold until `done`.
    input  wire       send,
    input  wire       is_start,
    input  wire       is_stop,
    input  wire [7:0] byte_out,       // All ones, to read.
    input  wire       acknowledge,    // Whether to acknowledge a byte that is being read.
    output reg        done,
    output reg        refused,        // With `done`: a START found SDA low, or a byte was not acknowledged.
    output reg  [7:0] byte_in,        // The last byte on the bus. A START or a STOP leaves it alone.

    input  wire       scl_in,
    input  wire       sda_in,
    output reg        scl_pull_low,
    output reg        sda_pull_low
);
    localparam [1:0] CLOCK_FALLS = 2'd0, DATA_CHANGES = 2'd1, CLOCK_RISES = 2'd2, DATA_IS_READ = 2'd3;
    localparam [3:0] ACKNOWLEDGE_BIT = 4'd8;

    // The pins are unrelated to clk, so each passes through two flip-flops.
    reg [1:0] scl_history;
    reg [1:0] sda_history;
    wire scl = scl_history[1];
    wire sda = sda_history[1];

    always @(posedge clk) begin
        scl_history <= {scl_history[0], scl_in};
        sda_history <= {sda_history[0], sda_in};
    end

    reg [1:0] phase;
    reg [3:0] bit_number;

    wire is_byte = !is_start && !is_stop;
    wire is_acknowledge = bit_number == ACKNOWLEDGE_BIT;
    wire byte_pulls_low = is_acknowledge ? acknowledge : !byte_out[~bit_number[2:0]];

    always @(posedge clk) begin
        done <= 1'b0;
        if (reset) begin
            phase <= CLOCK_FALLS;
            bit_number <= 4'd0;
            scl_pull_low <= 1'b0;
            sda_pull_low <= 1'b0;
        end else if (step_strobe && send) begin
            case (phase)
                CLOCK_FALLS: begin
                    scl_pull_low <= 1'b1;
                    phase <= DATA_CHANGES;
                end
                DATA_CHANGES: begin
                    sda_pull_low <= is_byte ? byte_pulls_low : is_stop;
                    phase <= CLOCK_RISES;
                end
                CLOCK_RISES: begin
                    scl_pull_low <= 1'b0;
                    if (scl && !scl_pull_low)
                        phase <= DATA_IS_READ;
                end
                DATA_IS_READ: begin
                    phase <= CLOCK_FALLS;
                    if (!is_byte) begin
                        sda_pull_low <= is_start && sda;
                        refused <= is_start && !sda;
                        done <= 1'b1;
                    end else if (is_acknowledge) begin
                        bit_number <= 4'd0;
                        refused <= sda;
                        done <= 1'b1;
                    end else begin
                        bit_number <= bit_number + 4'd1;
                        byte_in <= {byte_in[6:0], sda};
                    end
                end
            endcase
        end
    end
endmodule
