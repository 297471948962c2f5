#pragma once

#include <span>
#include <string>
#include <string_view>

#include "codes/code.hpp"

namespace didban {

/// A row of data/terms.csv, the one table of names that the server, the pages and the QGIS plugin share.
struct Term {
    std::string group;
    std::string key;
    Bilingual name;
};

/// Returns the terms of a group in the order of the table. An unknown group has none.
std::span<const Term> terms_of(std::string_view group);

/// Returns null if the table has no such term.
const Term* find_term(std::string_view group, std::string_view key);

/// Returns the name of a value, such as the status "on_scene". A value that the table lacks is its own name.
Bilingual term(std::string_view group, std::string_view key);

}  // namespace didban
