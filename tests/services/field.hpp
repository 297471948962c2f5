#pragma once

#include "services/centre.hpp"

namespace didban::test {

/// A centre with the movements that the field cases are made of. A fix comes every ten seconds.
class Field : public Centre {
protected:
    using Codes = std::vector<std::string>;

    static std::string speed(double kmh) { return fmt::format(R"(,"speed":{})", kmh); }

    Position north(double metres) const { return travel(p, 0, metres); }

    /// Each unit stands at its own place.
    void park(const Codes& codes, const std::vector<Position>& places, Duration length) {
        for (const Time end = now + length; now < end;) {
            now += 10s;
            for (std::size_t index = 0; index < codes.size(); ++index) {
                report(codes[index], places[index % places.size()], now, speed(0));
            }
        }
    }

    /// The units drive north at 54 km/h, which is 150 m a fix.
    void drive(const Codes& codes, int from_m, int to_m, const std::string& more = speed(54)) {
        for (int metres = from_m + 150; metres <= to_m; metres += 150) {
            now += 10s;
            for (const std::string& code : codes) {
                report(code, north(metres), now, more);
            }
        }
    }

    double track_km(const layers::Parameters& filters = {}) {
        double metres = 0;
        for (const std::string& line : show("tracks", {"distance_m"}, filters)) {
            metres += std::stod(line);
        }
        return metres / 1000;
    }

    std::ptrdiff_t suspect_fixes() {
        return std::ranges::count(show("positions", {"quality"}, suspect_too), "suspect");
    }
    std::vector<std::string> events() { return show("events", {"kind"}); }

    /// Returns how far each unit's marker is from its place, in whole metres.
    std::vector<long> metres_from(const std::vector<Position>& places) {
        std::vector<long> distances;
        for (Row& row : rows(layers::find_layer("units"))) {
            const Position marker = at(std::stod(row["lat"]), std::stod(row["lon"]));
            distances.push_back(std::lround(distance_m(marker, places[distances.size() % places.size()])));
        }
        return distances;
    }
};

}  // namespace didban::test
