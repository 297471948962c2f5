#include "files/import/place_rows.hpp"

#include <algorithm>

#include "codes/persian.hpp"
#include "files/import/row_reading.hpp"
#include "util/text.hpp"

namespace didban::files {
namespace {

class PlaceRowReader {
public:
    PlaceRowReader(Table& table, const ColumnMap& map) : table_(table) {
        ColumnFinder finder(table, map);
        name_ = finder.take("name");
        street_ = finder.take("street");
        house_number_ = finder.take("house_number");
        address_ = finder.take("address");
        kind_ = finder.take("kind");
        other_names_.push_back(finder.take("name_en"));
        // A file may have a column each for old, local and other names.
        while (const Column column = finder.take("other_names")) {
            other_names_.push_back(column);
            if (map.contains("other_names")) {
                break;
            }
        }
        finder.record_uses(table);
        if (!table.is_located) {
            refuse(
                "no column gives the place; name them lat and lon, or use --map lat=COLUMN --map lon=COLUMN. "
                "The file has {}",
                finder.headings());
        }
        if (!name_ && !address_ && !(street_ && house_number_)) {
            refuse(
                "no column gives a name, or a street and a house number; use --map name=COLUMN, or --map "
                "street=COLUMN --map house_number=COLUMN. The file has {}",
                finder.headings());
        }
    }

    places::OwnPlace read(const Record& record) const {
        const auto* position = std::get_if<Position>(&record.geometry);
        if (!record.fault.empty() || position == nullptr) {
            refuse("{}", record.fault.empty() ? "it has no place" : record.fault);
        }
        places::OwnPlace row{.name = text(record, name_),
                             .kind = text(record, kind_),
                             .street = text(record, street_),
                             .house_number = house_number(record),
                             .position = *position};
        const bool is_house = !search_key(row.street).empty() && !search_key(row.house_number).empty();
        if (row.name.empty() && !is_house) {
            row.name = text(record, address_);
        }
        if (search_key(row.name).empty() && !is_house) {
            refuse("it needs a name, or both a street and a house number");
        }
        std::vector<std::string> others;
        for (const Column& column : other_names_) {
            std::string names = text(record, column);
            for (std::size_t mark = names.find("؛"); mark != std::string::npos; mark = names.find("؛")) {
                names.replace(mark, std::string_view("؛").size(), ";");
            }
            others.push_back(std::move(names));
        }
        std::erase(others, "");
        row.other_names = join(others, ";");
        return row;
    }

private:
    using Column = std::optional<std::size_t>;

    /// Spreadsheets turn house number 12 into 12.0, or into 12.00 in a column with decimals.
    std::string house_number(const Record& record) const {
        std::string number = normalize(text(record, house_number_));
        const std::size_t last = number.find_last_not_of('0');
        if (last != std::string::npos && number[last] == '.' && all_digits(number.substr(0, last))) {
            number.resize(last);
        }
        return number;
    }

    std::string text(const Record& record, const Column& column) const {
        constexpr std::size_t most_bytes = 500;
        if (!column) {
            return "";
        }
        std::string value = to_text(record.cells[*column]);
        if (value.size() > most_bytes) {
            refuse("its '{}' is longer than {} bytes", printable(table_.columns[*column]), most_bytes);
        }
        std::ranges::replace_if(
            value, [](unsigned char byte) { return byte < ' '; }, ' ');
        return std::string(trim(value));
    }

    const Table& table_;
    Column name_;
    Column street_;
    Column house_number_;
    Column address_;
    Column kind_;
    std::vector<Column> other_names_;
};

}  // namespace

PlaceRows read_place_rows(Table& table, const ColumnMap& map) {
    const PlaceRowReader reader(table, map);
    PlaceRows read;
    read_rows(table, reader, read.rows, read.bad);
    return read;
}

}  // namespace didban::files
