// The signal side of an SX1257: what is on the air, the faults of a zero-IF receiver, and two 1-bit converters.
//
// The data sheet gives the converters' order and resolution but not their loop, so this one is a textbook design with
// the same figures. Amplitudes are shares of a stream of all ones.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>

// A fifth-order sigma-delta modulator. It gives 13 bits or more over 500 kHz, and overloads at about 0.6.
class SigmaDelta {
public:
    bool next(double input) {
        double wanted = input + state_[0];
        bool bit = wanted >= 0;

        // Limiting the error lets the loop recover from an overload, as a real converter does.
        double error = std::min(std::max((bit ? 1 : -1) - wanted, -LARGEST_ERROR), LARGEST_ERROR);
        double shaped = error + state_[0];
        for (int tap = 0; tap < ORDER; tap++)
            state_[tap] = state_[tap + 1] + zeros_[tap] * error - poles_[tap] * shaped;
        return bit;
    }

private:
    static constexpr int ORDER = 5;
    static constexpr double LARGEST_ERROR = 2;

    // The noise's transfer function, without its leading ones. The zeros are spread over 500 kHz, and the poles are a
    // Butterworth high-pass filter's, with a gain of 1.5 at high frequencies.
    const std::array<double, ORDER> zeros_{-4.9915, 9.97451388, -9.97451388, 4.9915, -1};
    const std::array<double, ORDER> poles_{-4.1873000479, 7.0697227528, -6.0099581482, 2.5704293025, -0.4422091824};
    std::array<double, ORDER + 1> state_{};
};

// A transmitter. Its phase runs on when its frequency changes.
class Carrier {
public:
    double real() const { return amplitude_ * real_; }
    double imaginary() const { return amplitude_ * imaginary_; }

    void set(double amplitude, double cycles_per_bit) {
        amplitude_ = amplitude;
        turn_real_ = std::cos(2 * M_PI * cycles_per_bit);
        turn_imaginary_ = std::sin(2 * M_PI * cycles_per_bit);
    }

    void advance() {
        double real = real_ * turn_real_ - imaginary_ * turn_imaginary_;
        imaginary_ = real_ * turn_imaginary_ + imaginary_ * turn_real_;
        real_ = real;
    }

private:
    double amplitude_ = 0;
    double real_ = 1, imaginary_ = 0;
    double turn_real_ = 1, turn_imaginary_ = 0;
};

// The host sends this as it stands.
struct ReceiverFaults {
    double noise_per_root_hertz;  // The rms of I and Q together, in a band of 1 Hz
    double dc_i, dc_q;
    double q_gain_decibels;
    double q_phase_degrees;
};

class StreamModel {
public:
    Carrier carrier;
    bool i = false, q = false;

    void set_faults(const ReceiverFaults& faults, double clock_hertz) {
        double gain = std::pow(10, faults.q_gain_decibels / 20);
        double phase = faults.q_phase_degrees * M_PI / 180;
        faults_ = faults;
        q_from_imaginary_ = gain * std::cos(phase);
        q_from_real_ = gain * std::sin(phase);

        // Each part has half of the power, and a uniform number in +-1 has a power of a third.
        noise_peak_ = faults.noise_per_root_hertz * std::sqrt(clock_hertz * 3 / 2);
    }

    // Makes the next pair of bits.
    void tick() {
        carrier.advance();
        double real = carrier.real() + noise_peak_ * uniform();
        double imaginary = carrier.imaginary() + noise_peak_ * uniform();
        i = i_converter_.next(real + faults_.dc_i);
        q = q_converter_.next(q_from_imaginary_ * imaginary + q_from_real_ * real + faults_.dc_q);
    }

private:
    ReceiverFaults faults_{};
    double q_from_imaginary_ = 1, q_from_real_ = 0;
    double noise_peak_ = 0;
    SigmaDelta i_converter_, q_converter_;
    uint64_t random_ = 1;

    // Knuth's linear congruential generator. Any filter makes its uniform noise Gaussian.
    double uniform() {
        random_ = random_ * 6364136223846793005u + 1442695040888963407u;
        return static_cast<int64_t>(random_) / -static_cast<double>(INT64_MIN);
    }
};

// Runs the radio's clock beside the core's, for a design that has the pins radio_clk, radio_i and radio_q.
class RadioClock {
public:
    static constexpr double CORE_HERTZ = 24e6;

    double hertz = 0;  // 0 stops it.

    // Gives the radio's cycles that fall into one cycle of the core.
    template <typename Design>
    void pass_core_cycle(Design& design, StreamModel& stream) {
        for (cycles_due_ += hertz / CORE_HERTZ; cycles_due_ >= 1; cycles_due_ -= 1) {
            // The data are valid only at the falling edge. A design that used the other would see nothing.
            design.radio_clk = 1;
            design.radio_i = design.radio_q = 0;
            design.eval();

            stream.tick();
            design.radio_i = stream.i;
            design.radio_q = stream.q;
            design.radio_clk = 0;
            design.eval();
        }
    }

private:
    double cycles_due_ = 0;
};
