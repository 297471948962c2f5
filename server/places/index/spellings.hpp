#pragma once

#include "places/index/key_table.hpp"

// Finds keys that were not typed as the map spells them. With `is_prefix`, the keys may go on past the text.
namespace didban::places {

/// Finds the keys with one letter added, dropped, changed, or swapped with the next. Digits are never
/// corrected, because 12th Street is not a slip for 13th Street.
std::vector<KeyTable::Range> keys_with_typo(const KeyTable& table, KeyView typed, bool is_prefix);

/// Finds the Persian keys that sound like the text: a Latin spelling such as "fatemi", or Persian with other
/// letters of the same sound, such as ز for ذ.
std::vector<KeyTable::Range> keys_by_sound(const KeyTable& table, KeyView typed, bool is_prefix);

}  // namespace didban::places
