#pragma once

#include "places/search/readings.hpp"

namespace didban::places {

/// A place that is farther than this from a street says nothing about where on it the address is.
constexpr double reference_gap_m = 250;

/// Whether the name was said to locate the address on another street, as in «نبش فاطمی» or «پارک ساعی» where
/// only a street is called ساعی.
bool is_said_as_reference(const Mention& mention);

/// Returns the host: the street or place that the address is on.
/// An address goes from the general to the particular, so it is on the last place that is named plainly.
const Mention& choose_host(const Reading& reading);

}  // namespace didban::places
