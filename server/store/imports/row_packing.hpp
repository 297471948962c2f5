#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "decode/report.hpp"
#include "registry/asset.hpp"
#include "registry/person.hpp"
#include "store/repositories/imported_incidents.hpp"
#include "store/repositories/place_repository.hpp"

namespace didban::store {

struct PlacedCode {
    std::string code;
    Box bounds;
};

/// The ids from `first` to `last`.
struct IdRange {
    std::int64_t first = 0;
    std::int64_t last = 0;
};

/// Packs what a StagedRow holds. A server may be upgraded while an import is half applied, so later releases
/// must still read these bytes. T is an Asset, a Person, a StoredPlace, an ImportedIncident, an IdRange, or a
/// vector of PlacedCode or Report. Only the parts that a file can give are kept.
template <typename T>
std::string pack_row(const T& value);

/// Throws SystemError on damaged bytes.
template <typename T>
T unpack_row(std::string_view bytes);

}  // namespace didban::store
