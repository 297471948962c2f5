#pragma once

#include <cstdint>
#include <string>
#include <unordered_map>

#include "files/import/asset_rows.hpp"
#include "files/import/short_list.hpp"

namespace didban::files {

/// Watches what the rows of an import do to stored assets, so that no code moves and no other file's data is
/// replaced without a word.
class OverwriteWatch {
public:
    /// Call this for each stored asset before any row is applied.
    void remember_place(const registry::Asset& stored);

    /// Call this before the row is applied. Throws InputError if the row is plainly another thing, which only
    /// has the same number in the code column.
    void check(const AssetRow& row, const registry::Asset& stored);

    void add_notes(std::vector<std::string>& notes) const;

private:
    std::unordered_map<std::uint64_t, std::string> code_at_place_;
    ShortList onto_others_;
    ShortList moved_;
    ShortList from_elsewhere_;
    ShortList retired_;
};

}  // namespace didban::files
