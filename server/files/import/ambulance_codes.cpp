#include "files/import/ambulance_codes.hpp"

#include "codes/persian.hpp"
#include "util/suggest.hpp"
#include "util/text.hpp"

namespace didban::files {

std::optional<AmbulanceCodes> AmbulanceCodes::for_prefix(std::string_view prefix,
                                                         const Standards& standards) {
    if (const std::optional<Code> base = try_parse_code(prefix, standards);
        base && base->kind == CodeKind::ems_base) {
        return AmbulanceCodes(*command_of(base->text, CodeKind::zone, standards), base->text, standards);
    }
    if (const std::optional<PartialCode> command = try_parse_partial_code(prefix, standards);
        command && (command->level == CodeKind::zone || command->level == CodeKind::region)) {
        return AmbulanceCodes(*command, "", standards);
    }
    return std::nullopt;
}

bool AmbulanceCodes::is_in_series(std::string_view code) const {
    if (base_.empty()) {
        return command_.contains(code);
    }
    // Rows of another base must not be taken for this base's units, although they may have the same names.
    return code.starts_with(base_) || code.starts_with(command_.text + "00");
}

const TableRow& AmbulanceCodes::type_named(std::string_view type) const {
    const std::string key = search_key(type.empty() ? "ambulance" : type);
    std::vector<std::string> names;
    for (const auto& [first_digit, rows] : standards_->table("ems-unit-types").rows) {
        const TableRow& row = rows.front();
        const bool has_digit = key.size() == 1 && row.at("fleet") == "light" &&
                               row.at("first_digit") <= key && key <= row.at("last_digit");
        if (has_digit || key == search_key(row.at("type")) || key == search_key(row.at("name_fa")) ||
            key == search_key(row.at("name_en"))) {
            return row;
        }
        names.push_back(row.at("type"));
    }
    refuse("'{}' is not a type of EMS unit; {}", printable(type), suggest(type, names));
}

std::string AmbulanceCodes::stem_for(const registry::Asset& unit, bool is_special) const {
    const std::string station = to_text(lookup(unit.fields, "station"));
    const std::optional<Code> named = try_parse_code(station, *standards_);
    std::string base = base_;
    if (named && named->kind == CodeKind::ems_base) {
        if (!command_.contains(station) || (!base_.empty() && station != base_)) {
            refuse("its base is {}, but the new codes are for {}", station,
                   base_.empty() ? command_.text : base_);
        }
        base = station;
    }
    // Buses, boats and aircraft belong to a zone, and have 00 in place of a base.
    if (is_special && !base.empty()) {
        return base.substr(0, base.size() - 2) + "00";
    }
    if (is_special && command_.level == CodeKind::zone) {
        return command_.text + "00";
    }
    if (base.empty()) {
        refuse("its code needs its base, from a station column or from a prefix such as M-607");
    }
    return base;
}

std::string AmbulanceCodes::next(const registry::Asset& unit, std::string_view type) {
    const TableRow& row = type_named(type);
    const std::string stem = stem_for(unit, row.at("fleet") == "special");
    const char first = row.at("first_digit").at(0);
    const char last = row.at("last_digit").at(0);
    for (char digit = first; digit <= last; ++digit) {
        if (used_.insert(stem + digit).second) {
            return stem + digit;
        }
    }
    refuse("no code is left for this type of unit: {} to {} are all used", stem + first, stem + last);
}

}  // namespace didban::files
