#include <unicode/unistr.h>

#include <charconv>
#include <filesystem>
#include <map>

#include "codes/persian.hpp"
#include "files/readers/sheets/formats.hpp"
#include "files/readers/sheets/number_formats.hpp"
#include "files/readers/xml.hpp"
#include "util/error.hpp"
#include "util/text.hpp"

namespace didban::files {
namespace {

struct CellAddress {
    std::size_t row = 0;
    std::size_t column = 0;
};

/// Reads an address such as C12.
CellAddress parse_address(std::string_view text) {
    const std::size_t letters = text.find_first_not_of("ABCDEFGHIJKLMNOPQRSTUVWXYZ");
    const std::optional<std::int64_t> row =
        letters >= 1 && letters <= 3 ? whole_number(text.substr(letters)) : std::nullopt;
    if (!row) {
        refuse("it is damaged: '{}' is not the address of a cell", printable(text));
    }
    std::size_t column = 0;
    for (const char letter : text.substr(0, letters)) {
        column = column * 26 + (letter - 'A' + 1);
    }
    return {static_cast<std::size_t>(*row), column - 1};
}

/// Undoes the escapes that Excel writes for control characters, such as _x000D_.
std::string without_excel_escapes(std::string_view text) {
    constexpr std::size_t length = 7;
    std::string plain;
    for (std::size_t start = text.find("_x"); start != std::string_view::npos; start = text.find("_x")) {
        const std::string_view escape = text.substr(start, length);
        UChar32 character = 0;
        const bool is_escape = escape.size() == length && escape.ends_with('_') &&
                               std::from_chars(&escape[2], &escape[6], character, 16).ptr == &escape[6] &&
                               character > 0;
        plain += text.substr(0, is_escape ? start : start + 1);
        if (is_escape) {
            icu::UnicodeString(character).toUTF8String(plain);
        }
        text.remove_prefix(start + (is_escape ? length : 1));
    }
    return plain += text;
}

struct SheetEntry {
    std::string name;
    std::string relation;
    bool is_hidden = false;
};

/// Reads the parts that all sheets share: the list of sheets, the links to them, the styles and the texts.
class SharedParts : public XmlReader {
public:
    struct Content {
        std::vector<SheetEntry> sheets;
        /// The path of each part, by the identifier of its link, and by the last word of the link's type.
        std::map<std::string, std::string, std::less<>> paths;
        NumberFormats formats;
        std::vector<std::string> texts;
    };

    /// Links are relative to `folder`.
    SharedParts(Content& content, std::filesystem::path folder)
        : content_(content), folder_(std::move(folder)) {}

private:
    void on_start(std::string_view name, const XmlAttributes& attributes) override {
        if (name == "si") {
            content_.texts.emplace_back();
        } else if (name == "sheet") {
            const std::string_view state = attributes["state"];
            content_.sheets.push_back({std::string(attributes["name"]), std::string(attributes["id"]),
                                       !state.empty() && state != "visible"});
        } else if (name == "workbookPr" &&
                   (attributes["date1904"] == "1" || attributes["date1904"] == "true")) {
            content_.formats.count_from_1904();
        } else if (name == "Relationship") {
            const std::string path = (folder_ / attributes["Target"]).lexically_normal().relative_path();
            const std::string_view type = attributes["Type"];
            content_.paths[std::string(attributes["Id"])] = path;
            content_.paths[std::string(type.substr(type.rfind('/') + 1))] = path;
        } else if (name == "numFmt" && parent() == "numFmts") {
            content_.formats.define(whole_number(attributes["numFmtId"]).value_or(0),
                                    attributes["formatCode"]);
        } else if (name == "xf" && parent() == "cellXfs") {
            content_.formats.add_style(whole_number(attributes["numFmtId"]).value_or(0));
        }
    }

    void on_end(std::string_view name, std::string_view text) override {
        // A text with several fonts comes in pieces. "rPh" holds only a guide to pronunciation.
        if (name == "t" && parent() != "rPh" && !content_.texts.empty()) {
            content_.texts.back() += without_excel_escapes(text);
        }
    }

    Content& content_;
    std::filesystem::path folder_;
};

class XlsxSheetReader : public XmlReader {
public:
    XlsxSheetReader(const SharedParts::Content& shared, Workbook& workbook)
        : shared_(shared), workbook_(workbook) {}

private:
    void on_start(std::string_view name, const XmlAttributes& attributes) override {
        if (name == "c") {
            const std::string_view address = attributes["r"];
            cell_ = address.empty() ? CellAddress{cell_.row, next_column_} : parse_address(address);
            next_column_ = cell_.column + 1;
            type_ = attributes["t"];
            style_ = whole_number(attributes["s"]).value_or(0);
            value_.clear();
            has_formula_ = false;
        } else if (name == "row" && parent() == "sheetData") {
            cell_.row = whole_number(attributes["r"]).value_or(cell_.row + 1);
            next_column_ = 0;
            workbook_.set_rows_hidden(attributes["hidden"] == "1" || attributes["hidden"] == "true");
        } else if (name == "mergeCell") {
            const std::vector<std::string_view> corners = split(attributes["ref"], ':');
            const CellAddress first = parse_address(corners.front());
            const CellAddress last = parse_address(corners.back());
            workbook_.merge({first.row, last.row, first.column, last.column});
        }
    }

    void on_end(std::string_view name, std::string_view text) override {
        if (name == "v" || (name == "t" && parent() != "rPh")) {
            value_ += text;
        } else if (name == "f") {
            has_formula_ = true;
        } else if (name == "c" && !value_.empty()) {
            workbook_.set(cell_.row, cell_.column, cell_text());
        } else if (name == "c" && has_formula_ && type_ != "str") {
            workbook_.note(
                fmt::format("formulas with no saved result are read as blank, first in row {}; open the "
                            "workbook in a spreadsheet program and save it",
                            cell_.row));
        }
    }

    std::string cell_text() const {
        if (type_ == "s") {
            const std::size_t index = whole_number(trim(value_)).value_or(-1);
            if (index >= shared_.texts.size()) {
                refuse("it is damaged: a text of row {} is missing", cell_.row);
            }
            return shared_.texts[index];
        }
        if (type_.empty() || type_ == "n") {
            if (const std::optional<double> number = parse_decimal(value_)) {
                // A long whole number is kept as it is written, because it may be an identifier.
                return value_.size() > 15 && all_digits(value_) ? value_
                                                                : shared_.formats.text_of(*number, style_);
            }
        }
        return without_excel_escapes(value_);
    }

    const SharedParts::Content& shared_;
    Workbook& workbook_;
    CellAddress cell_;
    std::size_t next_column_ = 0;
    std::string type_;
    std::size_t style_ = 0;
    std::string value_;
    bool has_formula_ = false;
};

bool read_xml_part(const ReadPart& read_part, const std::string& path, XmlReader& reader) {
    const bool is_there = read_part(path, [&](std::string_view bytes) { reader.feed(bytes); });
    if (is_there) {
        reader.finish();
    }
    return is_there;
}

}  // namespace

std::vector<Sheet> read_xlsx_sheets(const ReadPart& read_part) {
    SharedParts::Content shared;
    shared.paths = {{"officeDocument", "xl/workbook.xml"},
                    {"styles", "xl/styles.xml"},
                    {"sharedStrings", "xl/sharedStrings.xml"}};
    std::filesystem::path folder;
    const auto read_shared = [&](const std::string& path) {
        SharedParts reader(shared, folder);
        return read_xml_part(read_part, path, reader);
    };
    read_shared("_rels/.rels");
    const std::filesystem::path main = shared.paths["officeDocument"];
    folder = main.parent_path();
    if (main.extension() != ".xml" || !read_shared(main)) {
        refuse("it is a zip archive, but not an XLSX or ODS workbook");
    }
    read_shared(folder / "_rels" / (main.filename().string() + ".rels"));
    read_shared(std::string(shared.paths["styles"]));
    read_shared(std::string(shared.paths["sharedStrings"]));
    Workbook workbook;
    for (const SheetEntry& sheet : shared.sheets) {
        workbook.start_sheet(sheet.name, sheet.is_hidden);
        XlsxSheetReader reader(shared, workbook);
        if (!sheet.relation.empty() && !read_xml_part(read_part, shared.paths[sheet.relation], reader)) {
            refuse("it is damaged: the sheet '{}' is missing", printable(sheet.name));
        }
    }
    return workbook.finish();
}

}  // namespace didban::files
