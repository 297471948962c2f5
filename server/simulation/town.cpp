#include "simulation/town.hpp"

#include <map>

#include "util/csv.hpp"
#include "util/embedded.hpp"

namespace didban::simulation {
namespace {

using Row = std::map<std::string, std::string>;

std::vector<Row> rows_of(std::string_view name) {
    CsvReader reader(town_file(name));
    std::vector<std::string> header;
    reader.next(header);
    std::vector<Row> rows;
    for (std::vector<std::string> cells; reader.next(cells);) {
        Row& row = rows.emplace_back();
        for (std::size_t column = 0; column < header.size(); ++column) {
            row[header[column]] = cells.at(column);
        }
    }
    return rows;
}

Position place_of(const Row& row) {
    return {Latitude::degrees(std::stod(row.at("lat"))), Longitude::degrees(std::stod(row.at("lon")))};
}

}  // namespace

std::string_view town_file(std::string_view name) {
    return embedded_file(fmt::format("data/demo/{}", name));
}

std::vector<Crew::Posting> town_postings() {
    std::map<std::string, Position> stations;
    for (const Row& station : rows_of("stations.csv")) {
        stations[station.at("code")] = place_of(station);
    }
    const Position hospital = place_of(rows_of("hospitals.csv").at(0));
    std::vector<Crew::Posting> postings;
    for (const Row& unit : rows_of("units.csv")) {
        const bool is_ambulance = unit.at("code").find('*') == std::string::npos;
        postings.push_back({unit.at("code"), stations.at(unit.at("station")),
                            is_ambulance ? std::optional(hospital) : std::nullopt});
    }
    return postings;
}

}  // namespace didban::simulation
