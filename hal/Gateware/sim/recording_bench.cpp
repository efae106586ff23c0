// Feeds samples to recording_concentrator as fast as it takes them, for the C# class RecordingConcentrator.
#include <csignal>
#include <vector>

#include "Vrecording_concentrator.h"
#include "spi_master.h"

namespace {

constexpr int kResetClocks = 16;

// The bus side has stored a slot's record within this many clocks of its last flag.
constexpr int kWritingClocks = 512;

// Far more than any row needs. It turns a fault in the gateware into an error, where it would be a hang.
constexpr long kLongestWaitClocks = 10'000'000;

struct Sample {
    int16_t i, q;
};

class Bench {
public:
    Vrecording_concentrator model;

    void reset() {
        model.reset = 1;
        for (int clock = 0; clock < kResetClocks; clock++) tick(true, true, true);
        model.reset = 0;
        for (int clock = 0; clock < kResetClocks; clock++) tick(true, true, true);
    }

    // Returns once the samples have had all of their effect.
    void measure_samples_from_host() {
        std::vector<Sample> samples(host::read<uint32_t>());
        host::read(samples.data(), samples.size());

        for (Sample sample : samples) {
            run_until([&] { return model.sample_ready; });
            model.sample_i = sample.i;
            model.sample_q = sample.q;
            model.sample_strobe = 1;
            tick_busy_parts();
            model.sample_strobe = 0;
        }
        run_until([&] { return model.meter_idle && !detector_is_busy() && !bus_is_busy(); });
    }

    void tick_bus() { tick(false, false, true); }

private:
    bool detector_is_busy() const { return model.level_strobe || model.detector_strobe || !model.detector_idle; }

    bool bus_is_busy() const { return model.detector_strobe || bus_clocks_left_ > 0; }

    template <typename Condition>
    void run_until(Condition is_met) {
        for (long clocks = 0; !is_met(); clocks++) {
            if (clocks == kLongestWaitClocks) host::fail("The gateware stays busy.");
            tick_busy_parts();
        }
    }

    void tick_busy_parts() {
        if (model.detector_strobe) bus_clocks_left_ = kWritingClocks;
        tick(true, detector_is_busy(), bus_is_busy());
        if (bus_clocks_left_ > 0) bus_clocks_left_--;
    }

    void tick(bool meter, bool detector, bool bus) {
        model.meter_clk = model.detector_clk = model.bus_clk = 0;
        model.eval();
        model.meter_clk = meter;
        model.detector_clk = detector;
        model.bus_clk = bus;
        model.eval();
    }

    int bus_clocks_left_ = 0;
};

}  // namespace

int main() {
    // Ctrl+C reaches the host too, which then needs the bench to finish the slots under way.
    std::signal(SIGINT, SIG_IGN);

    Bench bench;
    SpiMaster spi(bench.model, [&] { bench.tick_bus(); });
    bench.reset();
    for (;;) {
        uint8_t command = host::read<uint8_t>();
        if (spi.serve(command)) continue;
        if (command != 'S') host::fail("The bench does not know this command.");
        bench.measure_samples_from_host();
    }
}
