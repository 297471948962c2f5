#include "codes/persian.hpp"
#include "codes/schemes.hpp"

namespace didban {
namespace {

/// Returns the municipality's digits followed by the rest, or empty text if the order is unclear.
/// Right-to-left editors swap the groups, but groups of three and six digits can be told apart by their
/// lengths. Smaller groups are accepted only in the canonical order.
std::string digits_in_order(const Spelling& spelling) {
    const std::vector<std::string>& groups = spelling.groups;
    if (groups.size() == 2 && groups[0].size() == 6 && groups[1].size() == 3) {
        return groups[1] + groups[0];
    }
    const bool is_whole =
        groups.size() == 1 ? spelling.marks.empty() : groups.size() == 2 && groups[1].size() == 6;
    return is_whole || (spelling.letters_first && groups[0].size() == 3) ? spelling.digits() : "";
}

void describe_vehicle(Code& code, const std::string& type, int number, const Standards& standards) {
    const Bilingual name = names_in(standards.row("fire-vehicle-classes", type));
    add_name(code, "class", name);
    add_meaning(code, name.fa.empty() ? Bilingual{"خودروی آتش‌نشانی از نوع " + type,
                                                  "fire vehicle of class " + type}
                                      : name);
    add_meaning(code, {fmt::format("شمارهٔ {}", number), fmt::format("number {}", number)});
}

void describe_hydrant(Code& code, const std::string& type, int number, const Standards& standards) {
    add_meaning(code, {fmt::format("شیر آتش‌نشانی شمارهٔ {}", number),
                       fmt::format("hydrant {}", number)});
    const TableRow* row = standards.row("hydrant-classes", type);
    if (row == nullptr) {
        code.warnings.push_back(
            {"نوع " + type + " هنوز تعریف نشده است", "hydrant class " + type + " is reserved"});
        return;
    }
    const std::string& mounting = row->at("mounting");
    const std::int64_t small = std::atoi(row->at("outlets_2_5_inch").c_str());
    const std::int64_t large = std::atoi(row->at("outlets_4_inch").c_str());
    const bool needs_wrench = row->at("special_wrench") == "yes";
    code.parts.insert(code.parts.end(), {{"mounting", mounting},
                                         {"outlets_2_5_inch", small},
                                         {"outlets_4_inch", large},
                                         {"special_wrench", needs_wrench}});
    const Bilingual name{
        fmt::format("{} با {} خروجی ۲٫۵ اینچ{}", mounting == "pillar" ? "ایستاده" : "زیرزمینی", small,
                    large > 0 ? fmt::format(" و {} خروجی ۴ اینچ", large) : ""),
        fmt::format("{} with outlets {} x 2.5 inch{}", mounting, small,
                    large > 0 ? fmt::format(" and {} x 4 inch", large) : "")};
    add_name(code, "class", name);
    add_meaning(code, name);
    if (needs_wrench) {
        code.warnings.push_back({"آچار مخصوص لازم دارد", "needs the special wrench"});
    }
}

std::string province_letters(const Spelling& spelling, const Standards& standards) {
    const bool is_canonical = standards.row("provinces", spelling.letters) != nullptr;
    return is_canonical ? spelling.letters : search_key(spelling.letters);
}

Bilingual municipality_phrase(const std::string& municipality, const Bilingual& town) {
    return {"شهرداری " + (town.fa.empty() ? municipality : town.fa),
            "municipality " + (town.en.empty() ? municipality : "of " + town.en)};
}

Bilingual province_phrase(const Bilingual& name) {
    return {"استان " + name.fa, name.en + " province"};
}

}  // namespace

std::optional<CodeOrFault> read_partial_fire_code(const Spelling& spelling, const Standards& standards) {
    constexpr std::size_t bytes_of_two_letters = 4;
    const std::string province = province_letters(spelling, standards);
    const std::string municipality = spelling.digits();
    if (province.size() != bytes_of_two_letters || municipality.size() > 3) {
        return std::nullopt;
    }
    const TableRow* province_row = standards.row("provinces", province);
    if (province_row == nullptr) {
        return Fault{fmt::format("no province has the letters {}", spelling.letters)};
    }
    if (municipality == "000") {
        return Fault{"the municipality is 000, and must be 001-999"};
    }
    if (!municipality.empty() && municipality.size() < 3) {
        return Fault{"a municipality has three digits, such as کش-001"};
    }
    Code code{CodeKind::province, province, {{"province", province}}};
    add_name(code, "province", names_in(province_row));
    if (!municipality.empty()) {
        const Bilingual town = names_in(standards.row("municipalities", province + "," + municipality));
        code.kind = CodeKind::municipality;
        code.text += "-" + municipality;
        code.parts.emplace_back("municipality", municipality);
        add_name(code, "municipality", town);
        add_meaning(code, municipality_phrase(municipality, town));
    }
    add_meaning(code, province_phrase(names_in(province_row)));
    code.parts.emplace_back("prefixes", province + "-" + municipality);
    return code;
}

CodeOrFault read_fire_code(const Spelling& spelling, const Standards& standards) {
    const std::string province = province_letters(spelling, standards);
    const TableRow* province_row = standards.row("provinces", province);
    if (province_row == nullptr) {
        return Fault{province.empty() ? "a fire code needs its province's letters"
                                      : fmt::format("no province has the letters {}", spelling.letters)};
    }
    const std::string digits = digits_in_order(spelling);
    const std::string& mark = spelling.marks;
    if (mark.size() > 1 || digits.size() != (mark.empty() ? 6 : 9)) {
        return Fault{
            mark.size() != 1
                ? "a station has six digits; a vehicle has three, * and six; a hydrant three, # and six"
                : fmt::format("the municipality has three digits, and six stand on the other side of {}",
                              mark)};
    }
    CodeKind kind = CodeKind::fire_station;
    const char* noun = "station";
    std::size_t class_digits = 0;
    if (mark == "*") {
        kind = CodeKind::fire_vehicle;
        noun = "vehicle";
        class_digits = 3;
    } else if (mark == "#") {
        kind = CodeKind::hydrant;
        noun = "hydrant";
        class_digits = 1;
    }
    const std::string municipality = digits.substr(0, 3);
    const std::string type = digits.substr(3, class_digits);
    const std::string serial = digits.substr(3 + type.size());
    const int number = std::stoi(serial);
    if (municipality == "000") {
        return Fault{"the municipality is 000, and must be 001-999"};
    }
    if (number == 0) {
        return Fault{fmt::format("the {} number is {}, and must be {}", noun, serial,
                                 mark == "#" ? "00001-99999" : "001-999")};
    }

    Code code{kind, fmt::format("{}-{}{}{}{}", province, municipality, mark, type, serial)};
    if (!spelling.is_to_be_explained) {
        return code;
    }
    const Bilingual province_name = names_in(province_row);
    const Bilingual town = names_in(standards.row("municipalities", province + "," + municipality));
    code.parts.reserve(14);
    code.parts.emplace_back("province", province);
    add_name(code, "province", province_name);
    code.parts.emplace_back("municipality", municipality);
    add_name(code, "municipality", town);
    code.parts.emplace_back("number", std::int64_t{number});
    if (kind == CodeKind::fire_station) {
        add_meaning(code, {fmt::format("ایستگاه آتش‌نشانی شمارهٔ {}", number),
                           fmt::format("fire station {}", number)});
    } else {
        code.parts.emplace_back("class", type);
        if (kind == CodeKind::hydrant) {
            describe_hydrant(code, type, number, standards);
        } else {
            describe_vehicle(code, type, number, standards);
        }
    }
    add_meaning(code, municipality_phrase(municipality, town));
    add_meaning(code, province_phrase(province_name));
    return code;
}

}  // namespace didban
