#include "codes/code.hpp"

#include <array>

#include "codes/persian.hpp"
#include "codes/schemes.hpp"
#include "util/text.hpp"

namespace didban {
namespace {

constexpr std::size_t longest_spelling = 200;

CodeOrFault read_code(std::string_view typed, const Standards& standards, bool explain = true) {
    std::optional<Spelling> spelling = read_spelling(typed);
    if (!spelling || spelling->groups.empty()) {
        return Fault{"it has the form of no national code, such as M-6073, کش-001*219002, 10-8 or 422123456"};
    }
    spelling->is_to_be_explained = explain;
    if (!spelling->marks.empty() || static_cast<unsigned char>(spelling->letters[0]) >= 0x80) {
        return read_fire_code(*spelling, standards);
    }
    if (!spelling->letters.empty()) {
        return read_lettered_ems_code(*spelling, standards);
    }
    const std::string digits = spelling->digits();
    if (digits.size() == 9) {
        return read_mmsi(digits, standards);
    }
    CodeOrFault radio = read_radio_code(*spelling, standards);
    if (spelling->groups.size() > 1) {
        return radio;
    }
    CodeOrFault numeric = read_numeric_ems_code(digits, standards);
    return std::holds_alternative<Fault>(numeric) && std::holds_alternative<Code>(radio) ? radio : numeric;
}

}  // namespace

std::optional<Spelling> read_spelling(std::string_view typed) {
    if (typed.size() > longest_spelling) {
        return std::nullopt;
    }
    Spelling spelling;
    bool in_group = false;
    bool letters_ended = false;
    for (const char byte : normalize(typed)) {
        const auto value = static_cast<unsigned char>(byte);
        const bool is_digit = value >= '0' && value <= '9';
        if (is_digit) {
            if (!in_group) {
                spelling.groups.emplace_back();
            }
            spelling.groups.back() += byte;
            letters_ended = !spelling.letters.empty();
        } else if (byte == '*' || byte == '#') {
            spelling.marks += byte;
        } else if ((value >= 0x80 || std::isalpha(value) != 0) && !letters_ended) {
            spelling.letters_first = spelling.groups.empty();
            spelling.letters += value < 0x80 ? static_cast<char>(std::toupper(value)) : byte;
        } else if (byte != '-' && byte != ' ') {
            return std::nullopt;
        }
        in_group = is_digit;
    }
    return spelling;
}

Code or_refuse(CodeOrFault read, std::string_view typed) {
    if (const auto* fault = std::get_if<Fault>(&read)) {
        refuse("'{}' is not a valid code: {}", printable(typed), fault->reason);
    }
    return std::get<Code>(std::move(read));
}

std::string Spelling::digits() const {
    return join(groups, "");
}

Bilingual names_in(const TableRow* row, const std::string& column) {
    return row != nullptr ? Bilingual{row->at(column + "_fa"), row->at(column + "_en")} : Bilingual();
}

void add_name(Code& code, const std::string& part, const Bilingual& name) {
    code.parts.emplace_back(part + "_name", name.fa.empty() ? Value() : Value(name.fa));
    code.parts.emplace_back(part + "_name_en", name.en.empty() ? Value() : Value(name.en));
}

void add_meaning(Code& code, const Bilingual& phrase) {
    code.meaning.fa.append(code.meaning.fa.empty() ? "" : "، ")
        .append(phrase.fa.empty() ? phrase.en : phrase.fa);
    code.meaning.en.append(code.meaning.en.empty() ? "" : ", ")
        .append(phrase.en.empty() ? phrase.fa : phrase.en);
}

std::string_view name_of(CodeKind kind) {
    constexpr std::array names{"fire_station",
                               "fire_vehicle",
                               "hydrant",
                               "ems_base",
                               "ems_unit",
                               "ems_staff",
                               "ems_staff_vehicle",
                               "ems_command_centre",
                               "ems_personnel",
                               "radio",
                               "mmsi",
                               "province",
                               "municipality",
                               "region",
                               "zone"};
    return names.at(static_cast<std::size_t>(kind));
}

Code parse_code(std::string_view typed, const Standards& standards) {
    return or_refuse(read_code(typed, standards), typed);
}

Code spell_code(std::string_view typed, const Standards& standards) {
    return or_refuse(read_code(typed, standards, false), typed);
}

std::optional<Code> try_parse_code(std::string_view typed, const Standards& standards) {
    CodeOrFault read = read_code(typed, standards);
    auto* code = std::get_if<Code>(&read);
    return code != nullptr ? std::optional(std::move(*code)) : std::nullopt;
}

Code parse_radio_code(std::string_view typed, const Standards& standards) {
    const std::optional<Spelling> spelling = read_spelling(typed);
    const bool is_digits = spelling && spelling->letters.empty() && spelling->marks.empty();
    return or_refuse(
        is_digits ? read_radio_code(*spelling, standards) : Fault{"a radio code is digits, such as 10-8"},
        typed);
}

Code parse_mmsi(std::string_view typed, const Standards& standards) {
    const std::string digits(trim(normalize(typed)));
    const bool fits = all_digits(digits) && digits.size() >= 7 && digits.size() <= 9;
    return or_refuse(fits ? read_mmsi(std::string(9 - digits.size(), '0') + digits, standards)
                          : Fault{"an MMSI has nine digits"},
                     typed);
}

std::string parse_municipality(std::string_view typed, const Standards& standards) {
    std::optional<Spelling> spelling = read_spelling(typed);
    if (!spelling || spelling->groups.size() != 1 || spelling->groups[0].size() != 3 ||
        !spelling->marks.empty()) {
        refuse("'{}' is not a municipality: write its province's letters and three digits, such as کش-001",
               printable(typed));
    }
    spelling->groups[0] += "001";
    const std::string station = or_refuse(read_fire_code(*spelling, standards), typed).text;
    return station.substr(0, station.size() - 3);
}

}  // namespace didban
