#pragma once

#include <initializer_list>
#include <string_view>

#include "codes/code.hpp"
#include "dispatch/protocol.hpp"
#include "util/time.hpp"

namespace didban::dispatch {

/// Returns a row of data/dispatch-phrases.csv, with each {} replaced by the next of `values`.
Bilingual phrase(std::string_view key, std::initializer_list<Bilingual> values = {});

/// Returns the number rounded to a whole one, without its sign, in each language's digits.
Bilingual numeral(double number);

/// Returns a length of time in the largest unit of which it has at least two.
Bilingual duration_phrase(Duration length);

/// Returns a role with its conditions, in words. Stage 0 is the scene.
Bilingual title_of(const Need& need, int stage);

}  // namespace didban::dispatch
