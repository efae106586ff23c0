// The radio bridge with a model of the Pmod on its I2C pins. Each request is three 32-bit numbers, and gets one back.
// tests/Desktop/Gateware/SimulatedRadioBridge.cs is the other end.
#include <cmath>
#include <cstdint>

#include "Vradio_bridge.h"
#include "host_pipe.h"
#include "pmod_model.h"

namespace {

constexpr int CLOCKS_PER_MICROSECOND = 24;

enum Request { READ, WRITE, WAIT, SET, OBSERVE };
enum Setting { CRYSTAL, BUSY_TIME, STRETCH_TIME, ABSENT, HOLD_SCL, HOLD_SDA, DEAD_CRYSTAL, NO_LOCK, BROWNOUT, STRAND };
enum Observation { TRUSTED, RESTARTS, TUNING_HERTZ, RADIO_REGISTER, TIMING_VIOLATIONS, PULLS_A_LINE };

class Bench {
public:
    Bench() {
        bridge_.reset = 1;
        run(4);
        bridge_.reset = 0;
    }

    int32_t serve(int32_t request, int32_t subject, int32_t value) {
        switch (request) {
            case READ: return read(subject);
            case WRITE: write(subject, value); return 0;
            case WAIT: run(long{value} * CLOCKS_PER_MICROSECOND); return 0;
            case SET: set(subject, value); return 0;
            case OBSERVE: return observe(subject, value);
            default: host::fail("unknown request");
        }
    }

private:
    Vradio_bridge bridge_;
    PmodModel pmod_{CLOCKS_PER_MICROSECOND};
    int restarts_ = 0;

    void run(long clocks) {
        for (; clocks > 0; clocks--) {
            bridge_.clk = 0;
            bridge_.eval();
            bridge_.clk = 1;
            bridge_.eval();
            restarts_ += bridge_.radio_restart;
            pmod_.tick(bridge_.scl_pull_low, bridge_.sda_pull_low);
            bridge_.scl_in = pmod_.scl();
            bridge_.sda_in = pmod_.sda();
            bridge_.radio_megahertz = pmod_.megahertz();
        }
    }

    int read(int address) {
        bridge_.address = address;
        run(2);
        return bridge_.read_data;
    }

    void write(int address, int value) {
        bridge_.address = address;
        bridge_.write_data = value;
        bridge_.write_strobe = 1;
        run(1);
        bridge_.write_strobe = 0;
        run(CLOCKS_PER_MICROSECOND);
    }

    void set(int setting, int value) {
        switch (setting) {
            case CRYSTAL: pmod_.radio.crystal_megahertz = value; break;
            case BUSY_TIME: pmod_.busy_microseconds = value; break;
            case STRETCH_TIME: pmod_.stretch_microseconds = value; break;
            case ABSENT: pmod_.is_absent = value; break;
            case HOLD_SCL: pmod_.holds_scl = value; break;
            case HOLD_SDA: pmod_.holds_sda = value; break;
            case DEAD_CRYSTAL: pmod_.radio.crystal_is_dead = value; break;
            case NO_LOCK: pmod_.radio.cannot_lock = value; break;
            case BROWNOUT: if (value) pmod_.radio.reset(); break;
            case STRAND: pmod_.strand_in_read(); break;
            default: host::fail("unknown setting");
        }
    }

    int32_t observe(int observation, int index) const {
        switch (observation) {
            case TRUSTED: return bridge_.radio_trusted;
            case RESTARTS: return restarts_;
            case TUNING_HERTZ: return std::lround(pmod_.radio.tuning_hertz());
            case RADIO_REGISTER: return pmod_.radio.read(index);
            case TIMING_VIOLATIONS: return pmod_.timing_violations();
            case PULLS_A_LINE: return bridge_.scl_pull_low || bridge_.sda_pull_low;
            default: host::fail("unknown observation");
        }
    }
};

}  // namespace

int main() {
    Bench bench;
    for (;;) {
        int32_t words[3];
        host::read(words, 3);
        host::write(bench.serve(words[0], words[1], words[2]));
        host::flush();
    }
}
