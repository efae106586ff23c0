"""Designs the channel filter, and prints channel_taps.v. It needs SciPy. RadioFrontTests holds the response."""

from scipy.signal import remez

TAPS = 92  # One is used in each clock, and a sample lasts 96.
SAMPLE_RATE_KHZ = 2000
PASSBAND_KHZ = 90
STOPBAND_KHZ = 250 - PASSBAND_KHZ  # The nearest frequency that folds into the channel
STOPBAND_WEIGHT = 100
UNIT_GAIN = 1 << 18
TAPS_PER_LINE = 4

bands = [0, PASSBAND_KHZ, STOPBAND_KHZ, SAMPLE_RATE_KHZ / 2]
taps = remez(TAPS, bands, [1, 0], weight=[1, STOPBAND_WEIGHT], fs=SAMPLE_RATE_KHZ, grid_density=64)
entries = [f"taps[{index}] = {round(tap * UNIT_GAIN)};" for index, tap in enumerate(taps)]
lines = [" ".join(entries[first : first + TAPS_PER_LINE]) for first in range(0, TAPS, TAPS_PER_LINE)]
table = "\n        ".join(lines)

print(f"""\
// Written by channel_taps.py. The taps of an equiripple low-pass filter, with 18 bits of fraction.
module channel_taps (
    input wire clk,
    input wire [6:0] index,
    output reg signed [15:0] tap
);
    (* rom_style = "block" *)
    reg signed [15:0] taps[0:{TAPS - 1}];

    initial begin
        {table}
    end

    always @(posedge clk) tap <= taps[index];
endmodule""")
