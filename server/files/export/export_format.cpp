#include "files/export/export_format.hpp"

#include <algorithm>

#include "util/text.hpp"

namespace didban::files {
namespace {

using enum Container;

constexpr std::size_t most_dbf_name_bytes = 10;
constexpr std::size_t most_dbf_text_bytes = 254;

bool continues_letter(char byte) {
    return (static_cast<unsigned char>(byte) & 0xC0) == 0x80;
}

std::string first_bytes(std::string text, std::size_t most) {
    while (most < text.size() && continues_letter(text[most])) {
        --most;
    }
    text.resize(std::min(most, text.size()));
    return text;
}

/// Returns how many bytes of the text fit in a spreadsheet cell, whose limit is counted in UTF-16 units.
std::size_t end_of_cell(std::string_view text) {
    std::size_t letters = 0;
    for (std::size_t index = 0; index < text.size(); ++index) {
        if (!continues_letter(text[index])) {
            letters += static_cast<unsigned char>(text[index]) >= 0xF0 ? 2 : 1;
        }
        if (letters > most_cell_letters) {
            return index;
        }
    }
    return text.size();
}

/// Returns true for the English and Persian letters and digits that every XML parser accepts in a tag.
bool may_name_tag(std::string_view letter) {
    const auto within = [&](std::string_view first, std::string_view last) {
        return first <= letter && letter <= last;
    };
    return within("a", "z") || within("A", "Z") || within("0", "9") || within("\u0621", "\u063a") ||
           within("\u0641", "\u064a") || within("\u0671", "\u06b7") || within("\u06c0", "\u06ce") ||
           within("\u06f0", "\u06f9");
}

std::string tag_name(std::string_view wanted) {
    std::string name;
    while (!wanted.empty()) {
        const std::string_view letter = wanted.substr(0, std::max<std::size_t>(utf8_length(wanted), 1));
        name += may_name_tag(letter) ? letter : "_";
        wanted.remove_prefix(letter.size());
    }
    const bool starts_with_digit = all_digits(name.substr(0, 1)) || name >= "\u06f0";
    return starts_with_digit ? "_" + name : name;
}

bool is_control(char byte) {
    return static_cast<unsigned char>(byte) < ' ' && byte != '\t' && byte != '\n' && byte != '\r';
}

/// Returns true if a spreadsheet could read the text as a formula. Apostrophes before the sign are skipped,
/// so that an import can always restore the text by removing one.
bool looks_like_formula(std::string_view text) {
    const std::size_t first = text.find_first_not_of('\'');
    return first != std::string_view::npos &&
           std::string_view("=+-@\t\r").find(text[first]) != std::string_view::npos;
}

}  // namespace

ExportFormat export_format_of(const std::filesystem::path& path) {
    static const std::vector<ExportFormat> formats{
        {geopackage, "GeoPackage", "GPKG", ".gpkg", {}, {}, {".gpkg-wal", ".gpkg-shm", ".gpkg-journal"}},
        {shapefile,
         "A shapefile",
         "ESRI Shapefile",
         ".shp",
         {},
         {"ENCODING=UTF-8", "2GB_LIMIT=YES"},
         {".qix", ".sbn", ".sbx", ".qpj", ".idm", ".ind"}},
        {geojson, "GeoJSON", "GeoJSON", ".geojson"},
        // Viewers show <description> as HTML, so no field may become it.
        {kml, "KML", "KML", ".kml", {"NameField=name", "DescriptionField=<none>"}},
        {gpx, "GPX", "GPX", ".gpx", {"GPX_USE_EXTENSIONS=YES"}},
        {csv, "CSV", "CSV", ".csv", {}, {"WRITE_BOM=YES", "LINEFORMAT=CRLF"}, {".csvt"}},
        {xlsx, "XLSX", "XLSX", ".xlsx"},
        {ods, "ODS", "ODS", ".ods"}};
    const std::string given = ascii_lower(path.extension().string());
    std::string ending = given;
    if (given == ".zip") {
        ending = ".shp";
    } else if (given == ".kmz") {
        ending = ".kml";
    } else if (given == ".json") {
        ending = ".geojson";
    }
    for (ExportFormat format : formats) {
        if (format.ending == ending) {
            format.zipped = given == ".zip" || given == ".kmz";
            return format;
        }
    }
    refuse(
        "cannot tell the format of {}; end its name with .geojson, .gpkg, .shp, .zip (a zipped shapefile), "
        ".kml, .kmz, .gpx, .csv, .xlsx or .ods",
        path.string());
}

std::string ColumnNamer::take(std::string_view wanted) {
    std::string base = container_ == gpx ? tag_name(wanted) : std::string(wanted);
    // GDAL puts KML's field names into attributes without escaping them.
    const std::string_view unsafe = container_ == kml ? "\t\r\n\"&<>" : "\t\r\n";
    std::ranges::replace_if(
        base, [&](char byte) { return is_control(byte) || unsafe.find(byte) != std::string_view::npos; },
        '_');
    if ((container_ == csv && looks_like_formula(base)) || (container_ == ods && base.starts_with("of:="))) {
        base.insert(0, "'");
    }
    const std::size_t most = container_ == shapefile ? most_dbf_name_bytes : std::string::npos;
    for (int attempt = 1;; ++attempt) {
        const std::string suffix = attempt == 1 ? "" : fmt::format("_{}", attempt);
        std::string name = std::string(trim(first_bytes(base, most - suffix.size()))) + suffix;
        if (!name.empty() && std::ranges::find(taken_, ascii_lower(name)) == taken_.end()) {
            taken_.push_back(ascii_lower(name));
            return name;
        }
    }
}

void Losses::tell(const Warn& warn) const {
    for (const auto& [what, count] : counts_) {
        warn(fmt::format("{} ({} {})", what, count, count == 1 ? "feature" : "features"));
    }
}

std::string fit_text(std::string text, Container container, std::string_view column, Losses& losses) {
    const auto lose = [&](std::string_view how) {
        losses.add(fmt::format("'{}' {}", printable(column), how));
    };
    const bool is_xml = container == kml || container == gpx || container == xlsx || container == ods;
    if (std::erase_if(text, [&](char byte) { return byte == '\0' || (is_xml && is_control(byte)); }) > 0) {
        lose("lost control characters that the format cannot hold");
    }
    if (container == shapefile && text.size() > most_dbf_text_bytes) {
        lose("was cut to a shapefile's 254 bytes; GeoPackage would hold it whole");
        return first_bytes(std::move(text), most_dbf_text_bytes);
    }
    if (container == xlsx && text.size() > most_cell_letters && end_of_cell(text) < text.size()) {
        lose("was cut to a cell's 32,767 letters; CSV would hold it whole");
        text.resize(end_of_cell(text));
    }
    if (container == csv && looks_like_formula(text)) {
        text.insert(0, "'");
    }
    if (container == ods && text.starts_with("of:=")) {
        lose("gained a leading apostrophe, or it would have become a formula");
        text.insert(0, "'");
    }
    // GDAL copies an extension into GPX unescaped if it starts and ends like a tag.
    if (container == gpx && ((text.starts_with('<') && text.ends_with('>')) ||
                             (text.starts_with("&lt;") && text.ends_with("&gt;")))) {
        text += ' ';
    }
    return text;
}

}  // namespace didban::files
