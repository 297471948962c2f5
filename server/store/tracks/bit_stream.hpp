#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <string>
#include <string_view>
#include <utility>

#include "util/error.hpp"

// Both classes fill each byte from its lowest bit.
namespace didban::store {

/// Gives 0, -1, 1, -2 and so on the numbers 0, 1, 2, 3.
inline std::uint64_t zigzag(std::int64_t value) {
    return (static_cast<std::uint64_t>(value) << 1) ^ static_cast<std::uint64_t>(value >> 63);
}

/// The result is unsigned, so that the sums of damaged bytes wrap and do not overflow.
inline std::uint64_t from_zigzag(std::uint64_t number) {
    return (number >> 1) ^ (0 - (number & 1));
}

class BitWriter {
public:
    /// Writes the lowest `count` bits of `bits`. `count` is at most 64.
    void write(std::uint64_t bits, int count) {
        for (; count > 0; count -= 32, bits >>= 32) {
            const int part = std::min(count, 32);
            waiting_ |= (bits & ((std::uint64_t{1} << part) - 1)) << waiting_count_;
            waiting_count_ += part;
            if (waiting_count_ >= 32) {
                move_bytes_out(4);
            }
        }
    }

    /// Writes an Exp-Golomb code, in which numbers of up to `order` bits are the shortest. The number must be
    /// less than 2^63.
    void write_number(std::uint64_t number, int order = 0) {
        const std::uint64_t high = (number >> order) + 1;
        const int extra_bits = static_cast<int>(std::bit_width(high)) - 1;
        // Nearly every code is short enough to be written in one piece, which is much faster.
        if (const int length = 2 * extra_bits + 1 + order; length <= 32) {
            const std::uint64_t marker = std::uint64_t{1} << extra_bits;
            write(marker | (high - marker) << (extra_bits + 1) | number << (2 * extra_bits + 1), length);
            return;
        }
        write(std::uint64_t{1} << extra_bits, extra_bits + 1);
        write(high, extra_bits);
        write(number, order);
    }

    /// Fills the last byte with zeros.
    std::string finish() {
        move_bytes_out((waiting_count_ + 7) / 8);
        return std::move(bytes_);
    }

private:
    void move_bytes_out(int count) {
        const std::array bytes{static_cast<char>(waiting_), static_cast<char>(waiting_ >> 8),
                               static_cast<char>(waiting_ >> 16), static_cast<char>(waiting_ >> 24)};
        bytes_.append(bytes.data(), count);
        waiting_ >>= 8 * count;
        waiting_count_ -= 8 * count;
    }

    std::string bytes_;
    std::uint64_t waiting_ = 0;
    int waiting_count_ = 0;
};

/// Throws SystemError when it is asked for more than there is.
class BitReader {
public:
    explicit BitReader(std::string_view bytes) : rest_(bytes) {}

    std::uint64_t read(int count) {
        std::uint64_t bits = 0;
        for (int done = 0; done < count; done += 32) {
            const int part = std::min(count - done, 32);
            refill(part);
            bits |= (waiting_ & ((std::uint64_t{1} << part) - 1)) << done;
            waiting_ >>= part;
            waiting_count_ -= part;
        }
        return bits;
    }

    std::uint64_t read_number(int order = 0) {
        int extra_bits = 0;
        for (refill(1); waiting_ == 0; refill(1)) {
            extra_bits += std::exchange(waiting_count_, 0);
            if (extra_bits > 63) {
                damaged();
            }
        }
        const int zeros = std::countr_zero(waiting_);
        extra_bits += zeros;
        if (extra_bits > 63) {
            damaged();
        }
        read(zeros + 1);
        const std::uint64_t high = (std::uint64_t{1} << extra_bits) + read(extra_bits) - 1;
        return (high << order) | read(order);
    }

    [[noreturn]] static void damaged() { fail("the store is damaged: a packed track is cut short"); }

private:
    void refill(int needed) {
        for (; waiting_count_ <= 56 && !rest_.empty(); waiting_count_ += 8, rest_.remove_prefix(1)) {
            waiting_ |= std::uint64_t{static_cast<unsigned char>(rest_.front())} << waiting_count_;
        }
        if (waiting_count_ < needed) {
            damaged();
        }
    }

    std::string_view rest_;
    std::uint64_t waiting_ = 0;
    int waiting_count_ = 0;
};

}  // namespace didban::store
