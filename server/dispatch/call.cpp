#include "dispatch/call.hpp"

#include "decode/position_text.hpp"
#include "registry/numbers.hpp"
#include "util/text.hpp"

namespace didban::dispatch {

Position incident_place(double lat, double lon) {
    if (lat == 0 && lon == 0) {
        refuse("0,0 stands for no place");
    }
    if (registry::is_in_iran(lon, lat)) {
        refuse("latitude {} and longitude {} look swapped: in Iran latitudes are 24-40 and longitudes 44-64",
               lat, lon);
    }
    return {Latitude::degrees(lat), Longitude::degrees(lon)};
}

Line parse_stages(std::string_view text) {
    Line stages;
    for (const std::string_view piece : split(text, ';')) {
        if (!trim(piece).empty()) {
            const Position stage = decode::parse_lat_lon(piece);
            stages.push_back(incident_place(stage.lat.degrees(), stage.lon.degrees()));
        }
        if (stages.size() > Call::most_stages) {
            refuse("there are more than {} stages", Call::most_stages);
        }
    }
    return stages;
}

std::string stages_text(const Line& stages) {
    std::vector<std::string> pieces;
    for (const Position stage : stages) {
        pieces.push_back(fmt::format("{},{}", stage.lat.degrees(), stage.lon.degrees()));
    }
    return join(pieces, ";");
}

}  // namespace didban::dispatch
