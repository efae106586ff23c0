// Drives energy_meter. The host sends a pace, a number of samples and the samples, and gets every level that they give.
// At a pace of 0, samples go in as fast as the meter takes them. At any other, one goes in every so many clocks.
#include "Venergy_meter.h"
#include "host_pipe.h"

struct Sample {
    int16_t i, q;
    int16_t is_blank;
};

struct Level {
    uint16_t level;
    uint8_t is_last;
    uint8_t is_blank;
};

int main() {
    // Memories and registers start with any contents, as some do on the chip.
    Verilated::randReset(2);
    Verilated::randSeed(1);
    Venergy_meter meter;

    auto tick = [&] {
        meter.clk = 0;
        meter.eval();
        meter.clk = 1;
        meter.eval();
        meter.sample_strobe = 0;
        if (meter.level_strobe)
            host::write(Level{meter.level, meter.level_last, meter.level_blank});
    };

    meter.reset = 1;
    tick();
    meter.reset = 0;

    int32_t clocks_per_sample = host::read<int32_t>();
    for (int32_t samples = host::read<int32_t>(); samples > 0; samples--) {
        while (clocks_per_sample == 0 && !meter.sample_ready)
            tick();
        if (!meter.sample_ready)
            host::fail("The meter was not ready for a sample.");

        Sample sample = host::read<Sample>();
        meter.sample_i = sample.i;
        meter.sample_q = sample.q;
        meter.sample_blank = sample.is_blank;
        meter.sample_strobe = 1;
        tick();
        for (int clock = 1; clock < clocks_per_sample; clock++)
            tick();
    }

    while (!meter.idle)
        tick();
}
