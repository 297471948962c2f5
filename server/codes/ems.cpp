#include "codes/persian.hpp"
#include "codes/schemes.hpp"
#include "util/text.hpp"

namespace didban {
namespace {

struct Region {
    const TableRow* row = nullptr;
    /// The region's letter, which is doubled when the region needs more codes.
    std::string letters;
};

int year_of(const Standards& standards) {
    return static_cast<int>(standards.edition());
}

/// Finds a region by its letter or its spoken word, which may be doubled. The result has no row if there is
/// no such region.
Region find_region(const std::string& letters, const Standards& standards) {
    const std::string typed = search_key(letters);
    for (const auto& [number, rows] : standards.table("ems-regions").rows) {
        const TableRow& row = rows.front();
        const std::string& letter = row.at("letter");
        if (letters.size() <= 2 && (letters == letter || letters == letter + letter)) {
            return {&row, letters};
        }
        if (const std::string word = letters.size() > 2 ? search_key(row.at("spoken")) : "-";
            typed == word || typed == word + word) {
            return {&row, typed == word ? letter : letter + letter};
        }
    }
    return {};
}

void add_region(Code& code, const Region& region) {
    const Bilingual seat = names_in(region.row, "seat");
    code.parts.emplace_back("region", region.letters);
    add_name(code, "region", seat);
    add_meaning(code, {"کلان‌منطقهٔ " + seat.fa, seat.en + " region"});
}

/// Adds the zone and its centres to the code. If `base` is 0, all centres of the zone are named.
void add_zone(Code& code, const Region& region, int zone, int base, Edition edition,
              const Standards& standards) {
    Bilingual centres;
    for (const TableRow& row : standards.rows(
             "ems-zones", fmt::format("{},{},{}", static_cast<int>(edition), region.letters, zone))) {
        if (base == 0 || (std::atoi(row.at("first_base").c_str()) <= base &&
                          base <= std::atoi(row.at("last_base").c_str()))) {
            centres.fa.append(centres.fa.empty() ? "" : " یا ").append(row.at("centre_fa"));
            centres.en.append(centres.en.empty() ? "" : " or ").append(row.at("centre_en"));
        }
    }
    code.parts.emplace_back("zone", std::int64_t{zone});
    add_name(code, "centre", centres);
    if (centres.fa.empty()) {
        add_meaning(code, {fmt::format("ناحیهٔ {}", zone), fmt::format("zone {}", zone)});
        code.warnings.push_back(
            {fmt::format("ناحیهٔ {} در ویرایش {} به مرکزی داده نشده است", zone, static_cast<int>(edition)),
             fmt::format("zone {} of {} has no centre in edition {}", zone, region.letters,
                         static_cast<int>(edition))});
    } else {
        add_meaning(code, {fmt::format("ناحیهٔ {} ({})", zone, centres.fa),
                           fmt::format("zone {} ({})", zone, centres.en)});
    }
    add_region(code, region);
}

void add_spoken(Code& code, const Region& region, const std::string& digits) {
    const std::string word = region.row->at("spoken") + " ";
    code.parts.emplace_back("spoken", word + (region.letters.size() > 1 ? word : "") + digits);
}

const TableRow* find_unit_type(bool is_special, char digit, const Standards& standards) {
    for (const auto& [key, rows] : standards.table("ems-unit-types").rows) {
        const TableRow& row = rows.front();
        if ((row.at("fleet") == "special") == is_special && row.at("first_digit")[0] <= digit &&
            digit <= row.at("last_digit")[0]) {
            return &row;
        }
    }
    return nullptr;
}

CodeOrFault read_base_or_unit(const Region& region, const std::string& digits, const Standards& standards) {
    const int zone = digits[0] - '0';
    const int base = std::stoi(digits.substr(1, 2));
    if (zone < 2) {
        return Fault{
            fmt::format("the zone is {}, and must be 2-9{}", zone, zone == 1 ? "; 1 means command" : "")};
    }
    Code code{digits.size() == 3 ? CodeKind::ems_base : CodeKind::ems_unit, region.letters + "-" + digits};
    if (code.kind == CodeKind::ems_unit) {
        const TableRow* type = find_unit_type(base == 0, digits[3], standards);
        if (type == nullptr) {
            return Fault{fmt::format("the unit type is {}, and must be 1-9", digits[3])};
        }
        code.parts.emplace_back("unit_type", type->at("type"));
        add_name(code, "unit_type", names_in(type));
        add_meaning(code, names_in(type));
    } else if (base == 0) {
        return Fault{"the base is 00, and must be 01-99"};
    }
    code.parts.emplace_back("base", std::int64_t{base});
    if (base != 0) {
        add_meaning(code, {fmt::format("پایگاه اورژانس {}", base), fmt::format("EMS base {}", base)});
    }
    add_zone(code, region, zone, base, standards.edition(), standards);
    add_spoken(code, region, digits);
    return code;
}

const char* level_of_post(const std::string& post) {
    switch (post[1]) {
        case '0': return "ministry";
        case '2': return "region";
        default: return "university";
    }
}

CodeOrFault read_post(const std::string& post, bool is_vehicle, const Standards& standards) {
    if (post[0] != '0' || (post[1] != '0' && post[1] != '2' && post[1] != '3') || post[2] == '0') {
        return Fault{fmt::format("the staff post is {}, and must be 001-009, 021-029 or 031-039", post)};
    }
    Code code{is_vehicle ? CodeKind::ems_staff_vehicle : CodeKind::ems_staff, (is_vehicle ? "1" : "") + post};
    code.parts = {{"post", post}, {"level", level_of_post(post)}};
    Bilingual title =
        names_in(standards.row("ems-staff-posts", fmt::format("{},{}", year_of(standards), post)));
    add_name(code, "post", title);
    if (title.fa.empty()) {
        title = {"جایگاه " + post, "staff post " + post};
        code.warnings.push_back({"این جایگاه در جدول عنوانی ندارد", "this post has no title in the table"});
    }
    add_meaning(code, is_vehicle ? Bilingual{"خودروی " + title.fa, "vehicle of the " + title.en} : title);
    return code;
}

/// Reads a staff vehicle with its region, such as M-1021, or with its region and zone, such as M6-1031.
CodeOrFault read_qualified_vehicle(const Region& region, const std::string& digits,
                                   const Standards& standards) {
    const std::string zone = digits.substr(0, digits.size() - 4);
    if (zone == "0" || zone == "1") {
        return Fault{fmt::format("the zone is {}, and must be 2-9", zone)};
    }
    CodeOrFault read = read_post(digits.substr(digits.size() - 3), true, standards);
    if (auto* code = std::get_if<Code>(&read)) {
        code->text = fmt::format("{}{}-{}", region.letters, zone, code->text);
        if (zone.empty()) {
            add_region(*code, region);
        } else {
            add_zone(*code, region, zone[0] - '0', 0, standards.edition(), standards);
        }
        add_spoken(*code, region, digits);
    }
    return read;
}

/// Reads a command centre or its vehicle with the region and the zone in which it stands, such as M6-600.
CodeOrFault read_qualified_centre(const Region& region, const Spelling& spelling,
                                  const Standards& standards) {
    const int zone = spelling.groups[0][0] - '0';
    if (zone < 2) {
        return Fault{fmt::format("the zone is {}, and must be 2-9", zone)};
    }
    CodeOrFault read = read_numeric_ems_code(spelling.groups[1], standards);
    if (auto* code = std::get_if<Code>(&read)) {
        // `centre_name` keeps its meaning for a command centre, so the zone's own centre is left out.
        Code place;
        add_zone(place, region, zone, 0, standards.edition(), standards);
        std::erase_if(place.parts, [](const auto& part) { return part.first.starts_with("centre_"); });
        code->text = fmt::format("{}{}-{}", region.letters, zone, code->text);
        code->parts.insert(code->parts.end(), place.parts.begin(), place.parts.end());
        code->warnings = place.warnings;
        add_meaning(*code, place.meaning);
    }
    return read;
}

/// A region's letter also stands for its doubled letter, which only gives the region more codes.
std::string prefixes_of_region(const Region& region) {
    std::vector<std::string> spellings{region.letters};
    if (region.letters.size() == 1) {
        spellings.push_back(region.letters + region.letters);
    }
    std::vector<std::string> prefixes;
    for (const std::string& letters : spellings) {
        prefixes.push_back(letters + "-");
        for (int zone = 2; zone <= 9; ++zone) {
            prefixes.push_back(fmt::format("{}{}-", letters, zone));
        }
    }
    return join(prefixes, ";");
}

CodeOrFault read_personnel(const std::string& rank, const std::string& digits, const Standards& standards) {
    Region region;
    for (const auto& [number, rows] : standards.table("ems-regions").rows) {
        if (rows.front().at("personnel_digit") == digits.substr(0, 1)) {
            region = {rows.data(), rows.front().at("letter")};
        }
    }
    const int zone = digits[1] - '0';
    const std::int64_t serial = std::stoi(digits.substr(2));
    if (region.row == nullptr) {
        return Fault{fmt::format("no region has the digit {}", digits[0])};
    }
    if (zone < 2) {
        return Fault{fmt::format("the zone is {}, and must be 2-9", zone)};
    }
    if (serial == 0) {
        return Fault{"the serial is 000, and must be 001-999"};
    }
    Code code{CodeKind::ems_personnel, rank + digits, {{"rank", rank}, {"serial", serial}}};
    add_meaning(code, {fmt::format("نیروی عملیاتی با رتبهٔ {} و شمارهٔ {}", rank, serial),
                       fmt::format("personnel of rank {}, serial {}", rank, serial)});
    // Personnel codes were given out under the zones of 1398, and stay with a person for good.
    add_zone(code, region, zone, 0, Edition::y1398, standards);
    return code;
}

}  // namespace

std::optional<CodeOrFault> read_partial_ems_code(const Spelling& spelling, const Standards& standards) {
    const std::string digits = spelling.digits();
    const Region region = find_region(spelling.letters, standards);
    if (digits.size() > 1 || (region.row == nullptr && spelling.letters.size() > 1)) {
        return std::nullopt;
    }
    if (region.row == nullptr) {
        return Fault{fmt::format("no region has the letter {}", spelling.letters)};
    }
    if (region.letters.size() > 1 && standards.edition() == Edition::y1398) {
        return Fault{"a doubled region letter exists only in edition 1402"};
    }
    if (digits.empty()) {
        Code code{CodeKind::region, region.letters};
        add_region(code, region);
        code.parts.emplace_back("prefixes", prefixes_of_region(region));
        return code;
    }
    const int zone = digits[0] - '0';
    if (zone < 2) {
        return Fault{fmt::format("the zone is {}, and must be 2-9", zone)};
    }
    Code code{CodeKind::zone, region.letters + "-" + digits};
    add_zone(code, region, zone, 0, standards.edition(), standards);
    code.parts.emplace_back("prefixes", fmt::format("{0}-{1};{0}{1}-", region.letters, zone));
    return code;
}

CodeOrFault read_lettered_ems_code(const Spelling& spelling, const Standards& standards) {
    const std::string& letters = spelling.letters;
    const std::string digits = spelling.digits();
    if (!spelling.letters_first && spelling.groups.size() > 1) {
        return Fault{"the order of its groups is not clear; write it like M-6073"};
    }
    const bool is_vehicle = digits.size() >= 4 && digits.size() <= 5 && digits[digits.size() - 4] == '1';
    if (letters == "B" || letters == "I" || (letters == "P" && digits.size() == 5 && !is_vehicle)) {
        return digits.size() == 5 ? read_personnel(letters, digits, standards)
                                  : Fault{"a personnel code has five digits after its rank"};
    }
    const Region region = find_region(letters, standards);
    if (region.row == nullptr) {
        return Fault{fmt::format("no region has the letter {}", letters)};
    }
    if (region.letters.size() > 1 && standards.edition() == Edition::y1398) {
        return Fault{"a doubled region letter exists only in edition 1402"};
    }
    // No unit's code ends with 0, so a centre cannot be mistaken for one.
    if (spelling.groups.size() == 2 && spelling.groups[0].size() == 1 && spelling.groups[1].size() == 3 &&
        digits.ends_with("00") && digits[1] != '0') {
        return read_qualified_centre(region, spelling, standards);
    }
    if (is_vehicle) {
        return read_qualified_vehicle(region, digits, standards);
    }
    return digits.size() == 3 || digits.size() == 4
               ? read_base_or_unit(region, digits, standards)
               : Fault{"a base has three digits after its region, and a unit four"};
}

CodeOrFault read_numeric_ems_code(const std::string& digits, const Standards& standards) {
    if ((digits.size() == 3 && digits[0] == '0') || (digits.size() == 4 && digits[0] == '1')) {
        return read_post(digits.substr(digits.size() - 3), digits.size() == 4, standards);
    }
    if (const TableRow* row =
            standards.row("ems-command-centres", fmt::format("{},{}", year_of(standards), digits))) {
        Code code{CodeKind::ems_command_centre,
                  digits,
                  {{"edition", std::int64_t{year_of(standards)}}},
                  names_in(row)};
        add_name(code, "centre", names_in(row));
        return code;
    }
    return Fault{
        digits.size() == 3
            ? fmt::format("edition {} has no command centre or radio code {}", year_of(standards), digits)
            : "digits alone are a staff post or centre (3), a staff vehicle (4, from 1001) or an MMSI (9)"};
}

CodeOrFault read_radio_code(const Spelling& spelling, const Standards& standards) {
    const std::vector<std::string>& groups = spelling.groups;
    std::vector<std::string> readings;
    if (groups.size() == 1) {
        readings = {groups[0], groups[0].starts_with("10") ? "10-" + groups[0].substr(2) : ""};
    } else if (groups.size() == 2) {
        readings = {groups[0] + "-" + groups[1], groups[1] + "-" + groups[0]};
    }
    for (const std::string& reading : readings) {
        if (const TableRow* row = standards.row("radio-codes", reading)) {
            const std::string& status = row->at("sets_status");
            const std::string& handling = row->at("handling");
            return Code{CodeKind::radio,
                        reading,
                        {{"sets_status", status.empty() ? Value() : Value(status)},
                         {"private", handling.find("private") != std::string::npos},
                         {"alert", handling.find("alert") != std::string::npos}},
                        names_in(row, "meaning")};
        }
    }
    return Fault{"there is no such radio code"};
}

}  // namespace didban
