// Drives radio_front with the model of the radio's stream. For each scene that the host sends, it answers with the
// number of samples that came out, and then the samples.
#include <vector>

#include "Vradio_front.h"
#include "host_pipe.h"
#include "stream_model.h"

struct Scene {
    double seconds;
    double clock_hertz;
    double tone_hertz;  // Above the radio's tuning
    double tone_amplitude;
    ReceiverFaults faults;
};

struct Sample {
    int16_t i, q;
    uint8_t megahertz;
    uint8_t is_clipped;
};

int main() {
    // Whatever has no reset must work from any state.
    Verilated::randReset(2);
    Verilated::randSeed(1);
    Vradio_front front;
    StreamModel stream;
    RadioClock radio_clock;

    auto tick = [&] {
        front.clk = 0;
        front.eval();
        radio_clock.pass_core_cycle(front, stream);
        front.clk = 1;
        front.eval();
    };

    front.reset = 1;
    tick();
    front.reset = 0;

    while (true) {
        Scene scene = host::read<Scene>();
        radio_clock.hertz = scene.clock_hertz;
        if (scene.clock_hertz > 0) {
            stream.set_faults(scene.faults, scene.clock_hertz);
            stream.carrier.set(scene.tone_amplitude, scene.tone_hertz / scene.clock_hertz);
        }

        std::vector<Sample> samples;
        for (long clocks = std::lround(scene.seconds * RadioClock::CORE_HERTZ); clocks > 0; clocks--) {
            tick();
            if (front.sample_strobe) {
                int16_t i = front.sample_i, q = front.sample_q;
                samples.push_back({i, q, front.radio_megahertz, front.sample_clipped});
            }
        }

        host::write<int32_t>(samples.size());
        host::write(samples.data(), samples.size());
        host::flush();
    }
}
