#pragma once

#include <initializer_list>
#include <string_view>

#include "codes/code.hpp"

namespace didban::dispatch {

/// Returns a row of data/dispatch-phrases.csv, with each {} replaced by the next of `values`.
Bilingual phrase(std::string_view key, std::initializer_list<Bilingual> values = {});

/// Returns the number rounded to a whole one, without its sign, in each language's digits.
Bilingual numeral(double number);

}  // namespace didban::dispatch
