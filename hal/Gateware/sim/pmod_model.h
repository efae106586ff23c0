// The control side of the SX1257 Pmod, as its data sheets and schematic describe it: an SC18IS602B bridge from I2C to
// SPI, and the radio's registers behind it. The radio's samples are not modelled here.
//
// Call PmodModel::tick once in each core clock with what the gateware pulls low, and feed scl() and sda() back to it.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

// The SX1257's registers, its oscillator and its receive synthesiser.
class Sx1257Model {
public:
    static constexpr int MODE = 0x00, FREQUENCY = 0x01, GAIN = 0x0C, BANDWIDTH = 0x0D, PLL_BANDWIDTH = 0x0E;
    static constexpr int CLOCK_SELECT = 0x10, STATUS = 0x11;

    int crystal_megahertz = 36;

    // Faults, which last until they are cleared.
    bool crystal_is_dead = false;
    bool cannot_lock = false;

    Sx1257Model() { reset(); }

    // What the reset pin or a dip in the supply does.
    void reset() {
        registers_.fill(0);
        registers_[FREQUENCY] = 0xCB;
        registers_[FREQUENCY + 1] = 0x55;
        registers_[FREQUENCY + 2] = 0x55;
        registers_[GAIN] = 0x3F;
        registers_[BANDWIDTH] = 0xFD;
        registers_[PLL_BANDWIDTH] = 0x06;
        registers_[CLOCK_SELECT] = CLOCK_OUT;
        take_up_frequency();
        awake_microseconds_ = 0;
        locking_microseconds_ = 0;
    }

    void pass_microsecond(bool reset_pin) {
        if (reset_pin) {
            reset();
            return;
        }
        if (awake_microseconds_ < WAKING_MICROSECONDS)
            awake_microseconds_++;
        if (!oscillates() || !(registers_[MODE] & RECEIVE))
            locking_microseconds_ = 0;
        else if (locking_microseconds_ < LOCKING_MICROSECONDS)
            locking_microseconds_++;
    }

    // One SPI frame. Each byte is replaced by the one that came back.
    void exchange(std::vector<uint8_t>& bytes) {
        bool is_awake = awake_microseconds_ == WAKING_MICROSECONDS;
        int address = bytes[0] & ~WRITE;
        bool writes = bytes[0] & WRITE;
        bytes[0] = UNDRIVEN;
        for (size_t index = 1; index < bytes.size(); index++, address = (address + 1) & ~WRITE) {
            uint8_t sent = bytes[index];
            bytes[index] = is_awake ? read(address) : UNDRIVEN;
            if (is_awake && writes)
                write(address, sent);
        }
    }

    uint8_t read(int address) const { return address == STATUS ? (is_locked() ? LOCKED : 0) : registers_[address]; }

    bool clock_is_running() const { return oscillates() && (registers_[CLOCK_SELECT] & CLOCK_OUT); }

    bool is_locked() const {
        bool is_in_range = tuning_hertz() >= 862e6 && tuning_hertz() <= 1020e6;
        return locking_microseconds_ == LOCKING_MICROSECONDS && is_in_range && !cannot_lock;
    }

    double tuning_hertz() const { return frequency_steps_ * (crystal_megahertz * 1e6) / (1 << 19); }

private:
    static constexpr int WRITE = 0x80, STANDBY = 0x01, RECEIVE = 0x02, CLOCK_OUT = 0x02, LOCKED = 0x02;
    static constexpr uint8_t UNDRIVEN = 0xFF;
    static constexpr int WAKING_MICROSECONDS = 5000, LOCKING_MICROSECONDS = 150;

    std::array<uint8_t, 128> registers_;
    uint32_t frequency_steps_;
    int awake_microseconds_;
    int locking_microseconds_;

    bool oscillates() const { return (registers_[MODE] & STANDBY) && !crystal_is_dead; }

    void write(int address, uint8_t value) {
        registers_[address] = value;
        if (address == FREQUENCY + 2)
            take_up_frequency();
    }

    // A new frequency counts only once its lowest byte is written.
    void take_up_frequency() {
        frequency_steps_ = registers_[FREQUENCY] << 16 | registers_[FREQUENCY + 1] << 8 | registers_[FREQUENCY + 2];
        locking_microseconds_ = 0;
    }
};

// The SC18IS602B, wired to a radio as on the Pmod.
class PmodModel {
public:
    Sx1257Model radio;

    // How long the bridge ignores its address after a message, and holds SCL low after each byte.
    int busy_microseconds = 150;
    int stretch_microseconds = 20;

    // Faults, which last until they are cleared.
    bool is_absent = false;
    bool holds_scl = false;
    bool holds_sda = false;

    explicit PmodModel(int clocks_per_microsecond = 24) : clocks_per_microsecond_(clocks_per_microsecond) {}

    bool scl() const { return scl_; }
    bool sda() const { return sda_; }

    // What the gateware would measure.
    int megahertz() const { return !is_absent && radio.clock_is_running() ? radio.crystal_megahertz : 0; }

    // Times that SCL was high or low for less than fast mode allows.
    int timing_violations() const { return timing_violations_; }

    // Leaves the bridge as a master that vanished during a read would: sending a zero, with SDA held low.
    void strand_in_read() {
        buffer_.assign(1, 0);
        read_index_ = 0;
        role_ = Role::Sending;
        begin_byte();
        sda_ = false;
    }

    void tick(bool scl_pull_low, bool sda_pull_low) {
        if (++clocks_in_microsecond_ == clocks_per_microsecond_)
            pass_microsecond();

        bool scl = !(scl_pull_low || holds_scl || stretch_left_ > 0);
        bool sda = !(sda_pull_low || holds_sda || pulls_sda_);
        clocks_at_level_++;
        if (scl != scl_)
            check_timing();

        if (is_absent)
            let_go();
        else if (scl && !scl_)
            on_rising_clock(sda);
        else if (!scl && scl_)
            on_falling_clock();
        else if (scl && sda != sda_)
            sda ? on_stop() : on_start();
        scl_ = scl;
        sda_ = sda;
    }

private:
    enum class Role { Ignoring, Addressed, Receiving, Sending };

    static constexpr int ADDRESS = 0x28, BITS_IN_BYTE = 8;
    static constexpr int SPI_ON_SS0 = 0x01, GPIO_WRITE = 0xF4, GPIO_ENABLE = 0xF6, SS1 = 0x02;
    static constexpr double SHORTEST_HIGH_MICROSECONDS = 0.6, SHORTEST_LOW_MICROSECONDS = 1.3;

    const int clocks_per_microsecond_;
    int clocks_in_microsecond_ = 0;
    long clocks_at_level_ = 1000;
    int timing_violations_ = 0;
    int busy_left_ = 0;
    int stretch_left_ = 0;

    bool scl_ = true;
    bool sda_ = true;
    bool pulls_sda_ = false;
    Role role_ = Role::Ignoring;
    int bits_ = 0;
    uint8_t byte_ = 0;
    std::vector<uint8_t> message_;
    std::vector<uint8_t> buffer_;
    size_t read_index_ = 0;
    uint8_t gpio_enabled_ = 0;
    uint8_t gpio_levels_ = 0;

    void pass_microsecond() {
        clocks_in_microsecond_ = 0;
        busy_left_ -= busy_left_ > 0;
        stretch_left_ -= stretch_left_ > 0;

        // Until it is made a GPIO, SS1 is an idle chip select: high, which holds the radio in reset.
        radio.pass_microsecond(!(gpio_enabled_ & SS1) || (gpio_levels_ & SS1));
    }

    void check_timing() {
        double shortest = scl_ ? SHORTEST_HIGH_MICROSECONDS : SHORTEST_LOW_MICROSECONDS;
        timing_violations_ += clocks_at_level_ < shortest * clocks_per_microsecond_;
        clocks_at_level_ = 0;
    }

    // An unplugged Pmod has no power either.
    void let_go() {
        role_ = Role::Ignoring;
        pulls_sda_ = false;
        gpio_enabled_ = 0;
    }

    void on_start() {
        role_ = Role::Addressed;
        bits_ = 0;
        message_.clear();
    }

    void on_stop() {
        if (role_ == Role::Receiving && message_.size() >= 2)
            carry_out(message_[0], {message_.begin() + 1, message_.end()});
        role_ = Role::Ignoring;
    }

    void on_rising_clock(bool sda) {
        bits_++;
        if (role_ != Role::Sending && bits_ <= BITS_IN_BYTE)
            byte_ = byte_ << 1 | sda;
        else if (role_ == Role::Sending && bits_ > BITS_IN_BYTE && sda)
            role_ = Role::Ignoring;
    }

    void on_falling_clock() {
        if (role_ == Role::Ignoring)
            return;
        if (bits_ > BITS_IN_BYTE) {
            stretch_left_ = stretch_microseconds;
            begin_byte();
        } else if (role_ == Role::Sending) {
            send_bit();
        } else if (bits_ == BITS_IN_BYTE) {
            take_byte();
        }
    }

    void begin_byte() {
        bits_ = 0;
        pulls_sda_ = false;
        if (role_ == Role::Sending) {
            byte_ = read_index_ < buffer_.size() ? buffer_[read_index_++] : 0;
            send_bit();
        }
    }

    void send_bit() { pulls_sda_ = bits_ < BITS_IN_BYTE && !(byte_ << bits_ & 0x80); }

    void take_byte() {
        if (role_ == Role::Receiving)
            message_.push_back(byte_);
        else if (byte_ >> 1 != ADDRESS || busy_left_ > 0)
            role_ = Role::Ignoring;
        else
            role_ = byte_ & 1 ? Role::Sending : Role::Receiving;
        read_index_ = 0;
        pulls_sda_ = role_ != Role::Ignoring;
    }

    void carry_out(int function, std::vector<uint8_t> data) {
        busy_left_ = busy_microseconds;
        if (function == SPI_ON_SS0)
            radio.exchange(data);
        else if (function == GPIO_ENABLE)
            gpio_enabled_ = data[0];
        else if (function == GPIO_WRITE)
            gpio_levels_ = data[0];
        buffer_ = data;
    }
};
