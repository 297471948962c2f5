#include <algorithm>
#include <set>

#include "codes/persian.hpp"
#include "files/gdal.hpp"
#include "files/import/short_list.hpp"
#include "files/readers/archive.hpp"
#include "files/readers/features/kml_document.hpp"
#include "files/readers/html_tables.hpp"
#include "files/readers/places/locator.hpp"
#include "files/readers/table_readers.hpp"
#include "files/readers/text_encoding.hpp"
#include "util/file.hpp"

namespace didban::files {
namespace {

KmlDocument read_kml_document(const std::filesystem::path& path, const ReadOptions& options) {
    KmlDocument document;
    if (read_start(std::filesystem::absolute(path), 2) != "PK") {
        parse_kml(xml_as_utf8(read_file(path, most_text_bytes), options.encoding), document);
        return document;
    }
    Archive archive(path, most_text_bytes);
    for (const std::string& member : archive.members()) {
        if (ascii_lower(member).ends_with(".kml") && !member.starts_with("__MACOSX/")) {
            std::string bytes;
            archive.read(member, [&](std::string_view piece) { bytes += piece; });
            parse_kml(xml_as_utf8(bytes, options.encoding), document);
        }
    }
    if (document.folders.empty()) {
        refuse("it cannot be read as {}", "KMZ");
    }
    std::erase_if(document.links, [&](const std::string& link) { return archive.has(link); });
    return document;
}

/// Returns the fields in a description's table, which has a row for each field, or else one row of headings
/// and one of values. What is left of the description comes first.
Properties fields_in_description(const std::string& description) {
    Properties fields;
    if (ascii_lower(description).find("<tr") == std::string::npos) {
        return fields;
    }
    const HtmlPage page = read_html_tables(description);
    const auto add = [&](const HtmlCell& heading, const HtmlCell& value) {
        std::string name = to_text(text_cell(heading.text));
        name.resize(name.find_last_not_of(": ") + 1);
        if (!name.empty() && fields.size() < most_columns) {
            fields.emplace_back(name, trim(value.text) == "<Null>" ? Value() : text_cell(value.text));
        }
    };
    const auto is_all_headings = [](const HtmlRow& row) {
        return std::ranges::all_of(row, &HtmlCell::is_heading);
    };
    const std::vector<HtmlRow>& rows = page.rows;
    const bool is_across = rows.size() == 2 && rows[0].size() == rows[1].size() &&
                           (rows[0].size() > 2 || (is_all_headings(rows[0]) && !rows[1][0].is_heading));
    for (std::size_t column = 0; is_across && column < rows[0].size(); ++column) {
        add(rows[0][column], rows[1][column]);
    }
    for (const HtmlRow& row : rows) {
        if (!is_across && row.size() == 2 && !is_all_headings(row)) {
            add(row[0], row[1]);
        }
    }
    if (!fields.empty()) {
        fields.insert(fields.begin(), {"description", text_cell(page.text)});
    }
    return fields;
}

class KmlTable {
public:
    KmlTable(const KmlDocument& document, const ReadOptions& options, Locator& locator)
        : document_(document), options_(options), locator_(locator) {
        table_.unit = "feature";
    }

    Table read() {
        choose_folder();
        const bool wants_tracks = options_.target == "positions" &&
                                  std::ranges::any_of(document_.placemarks, [](const Placemark& one) {
                                      return !one.tracks.empty();
                                  });
        ShortList skipped;
        std::size_t number = 0;
        for (const Placemark& placemark : document_.placemarks) {
            ++number;
            if (!table_.layer.empty() && std::ranges::count(folders_of(placemark), table_.layer) == 0) {
                continue;
            }
            if (!wants_tracks) {
                add_placemark(placemark, number);
            } else if (placemark.tracks.empty()) {
                skipped.add(number, to_text(lookup(placemark.own_values, "name")));
            }
            for (std::size_t index = 0; wants_tracks && index < placemark.tracks.size(); ++index) {
                add_track(placemark, placemark.tracks[index]);
            }
        }
        if (!skipped.empty()) {
            table_.note(fmt::format("these placemarks are not tracks, and are skipped: {}", skipped.text()));
        }
        if (!document_.links.empty()) {
            table_.note(
                fmt::format("its network links are not followed, such as {}", printable(document_.links[0])));
        }
        fill_records(table_);
        return std::move(table_);
    }

private:
    /// Returns the names of the folders that hold the placemark, the outermost first.
    std::vector<std::string> folders_of(const Placemark& placemark) const {
        std::vector<std::string> names;
        for (std::size_t folder = placemark.folder; document_.folders[folder].parent != folder;
             folder = document_.folders[folder].parent) {
            if (!document_.folders[folder].name.empty()) {
                names.insert(names.begin(), printable(document_.folders[folder].name, 255));
            }
        }
        return names;
    }

    void choose_folder() {
        std::set<std::size_t> seen_folders;
        std::set<std::string> seen_names;
        std::set<std::vector<std::string>> paths;
        for (const Placemark& placemark : document_.placemarks) {
            if (!seen_folders.insert(placemark.folder).second) {
                continue;
            }
            for (const std::string& name : *paths.insert(folders_of(placemark)).first) {
                if (seen_names.insert(name).second) {
                    table_.layers.push_back(name);
                }
            }
        }
        has_several_folders_ = paths.size() > 1;
        if (has_several_folders_) {
            const auto& first = *paths.begin();
            common_depth_ = std::ranges::mismatch(first, *paths.rbegin()).in1 - first.begin();
        }
        const bool has_target = std::ranges::any_of(
            table_.layers, [&](const std::string& name) { return names_target(name, options_); });
        if (!options_.layer.empty() || (has_target && has_several_folders_)) {
            table_.layer = table_.layers[choose_layer(table_.layers, options_)];
        }
        const std::string names = printable(join(table_.layers, ", "), 600);
        if (options_.layer.empty() && !table_.layer.empty()) {
            table_.note(fmt::format("only '{}' is read; --layer chooses among {}", table_.layer, names));
        } else if (options_.layer.empty() && has_several_folders_) {
            table_.note(
                fmt::format("all its folders are read, and their names are in the column 'folder'; --layer "
                            "chooses among {}",
                            names));
        }
    }

    /// A later value replaces an earlier one whose heading differs only in case, as Name does name.
    void set(Record& record, const std::string& heading, const Value& value) {
        const auto [entry, is_new] = columns_.try_emplace(ascii_lower(heading));
        if (is_new) {
            entry->second = find_or_add_column(table_, heading);
        }
        record.cells.resize(std::max(record.cells.size(), entry->second + 1));
        if (!is_null(value) || heading == "description") {
            record.cells[entry->second] = value;
        }
    }

    void set_all(Record& record, const Properties& values) {
        for (const auto& [heading, value] : values) {
            set(record, heading, value);
        }
    }

    void add_placemark(const Placemark& placemark, std::size_t number) {
        Record record{.number = number, .fault = placemark.fault};
        if (has_several_folders_) {
            std::vector<std::string> path = folders_of(placemark);
            path.erase(path.begin(), path.begin() + common_depth_);
            set(record, "folder", path.empty() ? Value() : Value(path.back()));
            if (path.size() > 1) {
                set(record, "folder_path", join(path, "/"));
            }
        }
        set_all(record, placemark.own_values);
        set_all(record, fields_in_description(to_text(lookup(placemark.own_values, "description"))));
        set_all(record, placemark.data);
        table_.is_located |= !record.fault.empty() || !placemark.tracks.empty();
        if (!placemark.tracks.empty()) {
            record.fault = "it is a track, which can only be imported as positions";
        } else if (placemark.geometry && record.fault.empty()) {
            locator_.locate(table_, record, *placemark.geometry, nullptr);
        }
        add_record(table_, std::move(record), options_);
    }

    void add_track(const Placemark& placemark, const KmlTrack& track) {
        if (track.times.size() != track.places.size()) {
            refuse("a track has {} times but {} places", track.times.size(), track.places.size());
        }
        // One of these may name the unit. Long texts are left out, because each fix gets a copy.
        Properties shared{{"name", printable(to_text(lookup(placemark.own_values, "name")), 100)}};
        for (const auto& [heading, value] : placemark.data) {
            if (to_text(value).size() <= 100) {
                shared.emplace_back(heading, value);
            }
        }
        for (std::size_t index = 0; index < track.times.size(); ++index) {
            Record record{table_.records.size() + 1};
            set_all(record, shared);
            set(record, "time", text_cell(track.times[index]));
            for (const auto& [heading, values] : track.arrays) {
                set(record, heading, index < values.size() ? text_cell(values[index]) : Value());
            }
            locate_fix(record, track.places[index]);
            add_record(table_, std::move(record), options_);
        }
    }

    /// Reads "lon lat height". An empty text is a time with no fix.
    void locate_fix(Record& record, const std::string& text) {
        std::vector<std::string_view> parts = split(text, ' ');
        std::erase(parts, "");
        table_.is_located = true;
        if (parts.size() >= 2 && parse_decimal(parts[0]) && parse_decimal(parts[1])) {
            locator_.locate(table_, record, OGRPoint(*parse_decimal(parts[0]), *parse_decimal(parts[1])),
                            nullptr);
            set(record, "altitude", parts.size() > 2 ? text_cell(parts[2]) : Value());
        } else if (!parts.empty()) {
            record.fault =
                fmt::format("'{}' are not KML coordinates, such as 51.4,35.7", printable(text, 40));
        }
    }

    const KmlDocument& document_;
    const ReadOptions& options_;
    Locator& locator_;
    Table table_;
    std::map<std::string, std::size_t> columns_;
    bool has_several_folders_ = false;
    /// How many of the outermost folders hold all the placemarks.
    std::ptrdiff_t common_depth_ = 0;
};

}  // namespace

Table read_kml(const std::filesystem::path& path, const ReadOptions& options, Locator& locator) {
    start_gdal();
    const GdalErrors quiet;
    const KmlDocument document = read_kml_document(path, options);
    return KmlTable(document, options, locator).read();
}

}  // namespace didban::files
