#include "registry/fields.hpp"

#include <algorithm>

#include "codes/calendar.hpp"
#include "codes/code.hpp"
#include "codes/persian.hpp"
#include "registry/numbers.hpp"
#include "registry/words.hpp"
#include "util/text.hpp"

namespace didban::registry {
namespace {

constexpr std::size_t longest_text = 2000;
constexpr std::size_t longest_own_code = 100;

std::string code_of_kind(std::string_view typed, std::initializer_list<CodeKind> kinds,
                         std::string_view wanted, const Standards& standards) {
    Code code = spell_code(typed, standards);
    if (std::ranges::find(kinds, code.kind) == kinds.end()) {
        refuse("{} is a {} code, and this must be the code of {}", code.text, name_of(code.kind), wanted);
    }
    return std::move(code.text);
}

template <typename Spell>
std::string spell_list(std::string_view text, Spell spell) {
    std::vector<std::string> items;
    for (const std::string& piece : split_list(text)) {
        if (std::string item = spell(piece); std::ranges::find(items, item) == items.end()) {
            items.push_back(std::move(item));
        }
    }
    return join(items, ";");
}

/// People also join roles with "+", "/" or «و». A name such as «امداد و نجات» is still one role.
std::string separate_roles(std::string_view text) {
    std::vector<std::string> pieces = split_list(text);
    for (std::string& piece : pieces) {
        for (const std::string_view mark : {"+", "/", " و "}) {
            if (find_meaning("roles", piece)) {
                break;
            }
            for (std::size_t place = piece.find(mark); place != std::string::npos; place = piece.find(mark)) {
                piece.replace(place, mark.size(), 1, ';');
            }
        }
    }
    return join(pieces, ";");
}

std::string check_text(const std::string& field, const std::string& text, const Standards& standards) {
    if (field == "state" || field == "kind") {
        return meaning_of(field, text);
    }
    if (field == "station") {
        return check_asset_code(AssetLayer::stations, text, standards);
    }
    if (field == "roles") {
        return spell_list(separate_roles(text),
                          [&](const std::string& role) { return meaning_of(field, role); });
    }
    if (field == "crew") {
        return spell_list(text, [&](const std::string& member) {
            return code_of_kind(member, {CodeKind::ems_personnel}, "a person, such as P52128", standards);
        });
    }
    if (text.size() > longest_text || !is_utf8(text) || text.find('\0') != std::string::npos) {
        refuse("it must be text of at most {} bytes", longest_text);
    }
    return text;
}

Time check_time(const Value& typed) {
    const auto* given = std::get_if<Time>(&typed);
    return given != nullptr ? *given : parse_time(to_text(typed)).time;
}

Value check_value(const Field& field, const Value& typed, const Standards& standards,
                  std::string_view heading) {
    const std::string text(trim(to_text(typed)));
    const bool is_dash = field.type != FieldType::text && (text == "-" || text == "–" || text == "—");
    if (text.empty() || is_dash) {
        return {};
    }
    switch (field.type) {
        case FieldType::real: return parse_quantity(typed, field.name, heading);
        case FieldType::boolean: return meaning_of(field.name, text) == "true";
        case FieldType::time: return check_time(typed);
        case FieldType::integer: {
            const double number = parse_quantity(typed, field.name, heading);
            if (number != std::floor(number)) {
                refuse("{} is not a whole number", number);
            }
            return static_cast<std::int64_t>(number);
        }
        default: {
            std::string checked = check_text(field.name, text, standards);
            return checked.empty() ? Value() : Value(std::move(checked));
        }
    }
}

}  // namespace

std::vector<std::string> split_list(std::string_view text) {
    std::string plain(text);
    std::ranges::replace(plain, '\n', ';');
    plain = normalize(plain);
    std::ranges::replace_if(
        plain, [](char letter) { return letter == ',' || letter == '|'; }, ';');
    std::vector<std::string> pieces;
    for (const std::string_view piece : split(plain, ';')) {
        if (!trim(piece).empty()) {
            pieces.emplace_back(trim(piece));
        }
    }
    return pieces;
}

std::string check_asset_code(AssetLayer layer, std::string_view typed, const Standards& standards) {
    using enum CodeKind;
    switch (layer) {
        case AssetLayer::stations:
            return code_of_kind(typed, {fire_station, ems_base, ems_command_centre},
                                "a fire station, an EMS base or a command centre", standards);
        case AssetLayer::hydrants: return code_of_kind(typed, {hydrant}, "a hydrant", standards);
        case AssetLayer::units:
            return code_of_kind(typed, {fire_vehicle, ems_unit, ems_staff_vehicle, ems_command_centre, mmsi},
                                "a vehicle or vessel", standards);
        default: break;
    }
    std::string own(trim(normalize(typed)));
    if (own.empty() || own.size() > longest_own_code || printable(own, longest_own_code) != own) {
        refuse("the code '{}' must be plain text of 1 to {} bytes", printable(typed), longest_own_code);
    }
    return own;
}

Value check_field(const Field& field, const Value& typed, const Standards& standards,
                  std::string_view heading) {
    try {
        return check_value(field, typed, standards, heading);
    } catch (const InputError& error) {
        refuse("{}: {}", heading.empty() ? field.name : printable(heading), error.what());
    }
}

}  // namespace didban::registry
