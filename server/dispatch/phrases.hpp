#pragma once

#include <initializer_list>
#include <string_view>

#include "codes/code.hpp"

namespace didban::dispatch {

/// A row of data/dispatch-phrases.csv, with each {} replaced by the next of `values`.
Bilingual phrase(std::string_view key, std::initializer_list<Bilingual> values = {});

/// Rounded, and in each language's digits.
Bilingual numeral(double number);

}  // namespace didban::dispatch
