#include "geo/simplify.hpp"

#include "geo/flat_map.hpp"

namespace didban {

Line simplified(const Line& line, double tolerance_m) {
    if (line.size() < 3) {
        return line;
    }
    // This is the Douglas-Peucker method, with a list of stretches in place of recursion.
    Line kept{line.front()};
    std::vector<std::pair<std::size_t, std::size_t>> stretches{{0, line.size() - 1}};
    while (!stretches.empty()) {
        const auto [first, last] = stretches.back();
        stretches.pop_back();
        const flat::FlatMap map(line[first]);
        const flat::Vector chord = map(line[last]);
        const double per_length_squared = 1 / std::max(chord.dot(chord), 1e-9);
        std::size_t worst = first;
        double most_squared = tolerance_m * tolerance_m;
        for (std::size_t index = first + 1; index < last; ++index) {
            const flat::Vector point = map(line[index]);
            const double along = std::clamp(point.dot(chord) * per_length_squared, 0.0, 1.0);
            if (const flat::Vector off = point - flat::Vector{chord.x * along, chord.y * along};
                off.dot(off) > most_squared) {
                most_squared = off.dot(off);
                worst = index;
            }
        }
        if (worst == first) {
            kept.push_back(line[last]);
        } else {
            stretches.emplace_back(worst, last);
            stretches.emplace_back(first, worst);
        }
    }
    return kept;
}

}  // namespace didban
