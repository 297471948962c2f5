#include "decode/units.hpp"

#include "util/error.hpp"
#include "util/text.hpp"

namespace didban::decode {

double kmh_per_unit(std::string_view unit) {
    if (unit == "km/h") {
        return 1;
    }
    if (unit == "m/s") {
        return kmh_per_metre_a_second;
    }
    if (unit == "knots") {
        return kmh_per_knot;
    }
    if (unit != "mph") {
        refuse("'{}' is not a unit of speed; use km/h, m/s, knots or mph", printable(unit));
    }
    return 1.609344;
}

}  // namespace didban::decode
