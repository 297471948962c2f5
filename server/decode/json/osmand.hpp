#pragma once

#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "decode/report.hpp"
#include "decode/units.hpp"

namespace didban::decode {

/// Names and values, with their percent escapes decoded.
using QueryPairs = std::vector<std::pair<std::string, std::string>>;

struct OsmAndOptions {
    /// The unit of the `speed` parameter. Traccar Client sends knots, and the OsmAnd app sends m/s. A
    /// request's own `speed_unit` parameter overrides this. The JSON form is always in m/s.
    double kmh_per_speed_unit = kmh_per_knot;
};

/// Decodes one HTTP request of OsmAnd or Traccar Client, which has parameters in the URL or in a form, or a
/// JSON body. Bad input becomes problems. The result's sender is the request's device id.
Decoded decode_osmand(const QueryPairs& query, std::string_view content_type, std::string_view body,
                      const OsmAndOptions& options = {});

}  // namespace didban::decode
