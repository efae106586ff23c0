// The whole concentrator with a model of the whole Pmod, and one transmitter on the air. The host plays the board.
//
// The radio's registers decide whether its clock runs and where it listens, so nothing is heard until the firmware has
// started and tuned it.
#include <vector>

#include "Vconcentrator_core.h"
#include "pmod_model.h"
#include "spi_master.h"
#include "stream_model.h"

namespace {

constexpr int kResetClocks = 16;
constexpr long kClocksPerMicrosecond = 24;
constexpr long kClocksPerMoment = 96;

// What the transmitter sends for 4 microseconds.
struct Moment {
    double amplitude;
    double hertz;
};

class Bench {
public:
    Vconcentrator_core core;
    PmodModel pmod;
    ReceiverFaults faults{};
    std::vector<Moment> air;
    long clocks = 0;

    void tick() {
        if (clocks % kClocksPerMoment == 0) begin_moment(clocks / kClocksPerMoment);
        clocks++;

        pmod.tick(core.scl_pull_low, core.sda_pull_low);
        core.scl_in = pmod.scl();
        core.sda_in = pmod.sda();

        core.clk = 0;
        core.eval();
        radio_clock_.pass_core_cycle(core, stream_);
        core.clk = 1;
        core.eval();
    }

private:
    StreamModel stream_;
    RadioClock radio_clock_;

    void begin_moment(size_t index) {
        double clock_hertz = pmod.megahertz() * 1e6;
        if (clock_hertz != radio_clock_.hertz) stream_.set_faults(faults, clock_hertz);
        radio_clock_.hertz = clock_hertz;

        if (index < air.size() && pmod.radio.is_locked() && clock_hertz > 0) {
            double above_tuning = air[index].hertz - pmod.radio.tuning_hertz();
            stream_.carrier.set(air[index].amplitude, above_tuning / clock_hertz);
        } else {
            stream_.carrier.set(0, 0);
        }
    }
};

}  // namespace

int main() {
    Bench bench;
    SpiMaster spi(bench.core, [&] { bench.tick(); });
    bench.faults = host::read<ReceiverFaults>();
    bench.air.resize(host::read<int32_t>());
    host::read(bench.air.data(), bench.air.size());

    bench.core.uart_rx = 1;
    bench.core.reset = 1;
    for (int clock = 0; clock < kResetClocks; clock++) bench.tick();
    bench.core.reset = 0;

    for (;;) {
        uint8_t command = host::read<uint8_t>();
        if (spi.serve(command)) continue;
        switch (command) {
            case 'W':
                for (long left = host::read<int32_t>() * kClocksPerMicrosecond; left > 0; left--) bench.tick();
                break;
            case 'T':
                host::write<int32_t>(bench.clocks / kClocksPerMicrosecond);
                host::flush();
                break;
            case 'K': bench.pmod.radio.crystal_is_dead = true; break;
            default: host::fail("The bench does not know this command.");
        }
    }
}
