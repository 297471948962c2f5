#include "store/tracks/column_packing.hpp"

#include <numeric>

namespace didban::store {
namespace {

/// The first value and the divisor are often large, and are written once.
constexpr int first_value_order = 16;
constexpr int divisor_order = 2;
constexpr int width_bits = 6;

int width_of(std::uint64_t number) {
    return static_cast<int>(std::bit_width(number));
}

/// Follows how many bits the latest numbers had, so that a vehicle that stops or sets out soon gets codes of
/// the right size.
class RecentWidth {
public:
    explicit RecentWidth(int width) : sixteenths_(16 * width) {}

    int order() const { return std::max(sixteenths_ - 4, 0) / 16; }
    void add(std::uint64_t number) { sixteenths_ = (2 * sixteenths_ + 16 * width_of(number)) / 3; }

private:
    int sixteenths_;
};

/// Returns the greatest number that divides every step, or 0 if the values are all the same.
std::int64_t common_divisor(std::span<const std::int64_t> values) {
    std::int64_t divisor = 0;
    for (std::size_t index = 1; index < values.size() && divisor != 1; ++index) {
        const std::int64_t step = values[index] - values[index - 1];
        if (step != 0 && (divisor == 0 || step % divisor != 0)) {
            divisor = std::gcd(divisor, step);
        }
    }
    return divisor;
}

/// Dividing is slow, and the divisor of most columns is 1.
std::int64_t divided(std::int64_t step, std::int64_t divisor) {
    return divisor == 1 ? step : step / divisor;
}

int total_width(const std::vector<std::uint64_t>& numbers) {
    return std::transform_reduce(numbers.begin(), numbers.end(), 0, std::plus(), width_of);
}

}  // namespace

void pack_column(std::span<const std::int64_t> values, BitWriter& out) {
    if (values.empty()) {
        return;
    }
    out.write(values.front() == 0 ? 0 : 1, 1);
    if (values.front() != 0) {
        out.write_number(zigzag(values.front()), first_value_order);
    }
    const std::int64_t divisor = common_divisor(values);
    out.write_number(divisor, divisor_order);
    if (divisor == 0) {
        return;
    }
    // A steady interval or a steady speed makes each step nearly the same as the one before it.
    std::vector<std::uint64_t> steps(values.size() - 1);
    std::vector<std::uint64_t> changes_of_step(steps.size());
    std::int64_t last_step = 0;
    for (std::size_t index = 0; index < steps.size(); ++index) {
        const std::int64_t step = divided(values[index + 1] - values[index], divisor);
        steps[index] = zigzag(step);
        changes_of_step[index] = zigzag(step - std::exchange(last_step, step));
    }
    const bool is_steady = total_width(changes_of_step) < total_width(steps);
    out.write(is_steady ? 1 : 0, 1);
    out.write(width_of(steps.front()), width_bits);
    RecentWidth width(width_of(steps.front()));
    for (const std::uint64_t number : is_steady ? changes_of_step : steps) {
        out.write_number(number, width.order());
        width.add(number);
    }
}

std::vector<std::int64_t> unpack_column(std::size_t count, BitReader& in) {
    if (count == 0) {
        return {};
    }
    std::uint64_t value = in.read(1) != 0 ? from_zigzag(in.read_number(first_value_order)) : 0;
    std::vector<std::int64_t> values(count, static_cast<std::int64_t>(value));
    const std::uint64_t divisor = in.read_number(divisor_order);
    if (divisor == 0) {
        return values;
    }
    const bool is_steady = in.read(1) != 0;
    RecentWidth width(static_cast<int>(in.read(width_bits)));
    std::uint64_t step = 0;
    for (std::size_t index = 1; index < count; ++index) {
        const std::uint64_t number = in.read_number(width.order());
        width.add(number);
        step = (is_steady ? step : 0) + from_zigzag(number);
        value += step * divisor;
        values[index] = static_cast<std::int64_t>(value);
    }
    return values;
}

}  // namespace didban::store
