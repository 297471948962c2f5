#include "services/places/place_service.hpp"

#include <algorithm>

#include "codes/messages.hpp"
#include "places/coordinates/links.hpp"
#include "places/describe.hpp"
#include "places/index/packing.hpp"
#include "services/places/place_sources.hpp"
#include "store/history/history_reader.hpp"
#include "store/repositories/place_repository.hpp"
#include "util/json_writer.hpp"

namespace didban::services {

FoundPlaces PlaceService::find(const places::Query& query) {
    FoundPlaces found;
    found.results = places::find_places(current_indexes(found.notice), query);
    found.notice_fa = translate_message(found.notice);
    const std::string_view link = places::find_link(query.text);
    if (!found.results.empty() && std::ranges::count(found.results.front().unmatched, link) > 0) {
        if (!found.notice.empty()) {
            found.notice += ' ';
            found.notice_fa += ' ';
        }
        const std::string remark =
            "The link holds no coordinates, so only the rest of the text was searched.";
        found.notice += remark;
        found.notice_fa += translate_message(remark);
    }
    return found;
}

FoundPlaces PlaceService::describe(Position point, std::size_t limit) {
    FoundPlaces found;
    const places::Indexes indexes = current_indexes(found.notice);
    found.notice_fa = translate_message(found.notice);
    found.results = places::describe_point(indexes, point, limit);
    for (places::Result& result : found.results) {
        result.area = places::area_at(indexes, result.position);
    }
    return found;
}

places::Indexes PlaceService::current_indexes(std::string& notice) {
    const std::scoped_lock guard(mutex_);
    const bool was_open = store_.has_value();
    try {
        refresh();
    } catch (const SystemError&) {
        // The connection may have broken since the last search, so a new one is tried once.
        store_.reset();
        if (!was_open) {
            throw;
        }
        refresh();
    }
    places::Indexes indexes;
    for (const auto& [name, source] : sources_) {
        if (!source.index->places().empty()) {
            indexes.push_back(source.index);
        }
    }
    notice = notice_;
    return indexes;
}

void PlaceService::refresh() {
    if (!store_) {
        store_.emplace(workspace_.open_store());
    }
    store_->read([&] {
        std::map<std::string, std::int64_t> versions = store_->history().versions();
        const auto update = [&](const std::string& name, const auto& read) {
            const auto known = sources_.find(name);
            if (known == sources_.end() || known->second.version != versions[name]) {
                Source source{versions[name], std::make_shared<const places::Index>(read())};
                sources_[name] = std::move(source);
            }
        };
        update("roads", [&] { return read_map(); });
        update("places", [&] {
            std::vector<places::OwnPlace> rows;
            store_->places().for_each_own(
                [&](const store::StoredPlace& stored) { rows.push_back(stored.place); });
            return places::places_of(rows);
        });
        for (const registry::AssetLayer layer : registry::asset_layers) {
            if (layer != registry::AssetLayer::units) {
                update(registry::asset_schema(layer).name,
                       [&] { return asset_places(store_->assets(), layer); });
            }
        }
    });
}

std::vector<places::Place> PlaceService::read_map() {
    if (const std::string packed = store_->places().map_index(); !packed.empty()) {
        notice_.clear();
        return places::unpack_places(packed);
    }
    const std::string roads = store_->history().roads();
    if (roads.empty()) {
        notice_ =
            "No streets are searched, because no map has been imported. Run `didban import roads FILE` with "
            "an "
            "OpenStreetMap extract.";
        return {};
    }
    notice_ =
        "Only the main names of streets are searched, because an older Didban imported the roads. Run "
        "`didban "
        "import roads FILE` again to add neighbourhoods, landmarks, house numbers, and old and English "
        "names.";
    return streets_of(routing::unpack_roads(roads));
}

Properties place_properties(const places::Result& result) {
    Properties properties{{"name", result.name},
                          {"kind", std::string(places::kind_name(result.kind))},
                          {"lat", result.position.lat.degrees()},
                          {"lon", result.position.lon.degrees()},
                          {"radius_m", std::int64_t{std::lround(result.radius_m)}},
                          {"area", text_or_null(result.area)},
                          {"code", text_or_null(result.code)},
                          {"street", text_or_null(result.street)},
                          {"cross_street", text_or_null(result.cross_street)}};
    if (result.distance_m) {
        properties.emplace_back("distance_m", std::int64_t{std::lround(*result.distance_m)});
    }
    return properties;
}

std::string place_json(const places::Result& result) {
    std::string text;
    JsonWriter json(text);
    json.begin_object().members(place_properties(result)).key("matched").begin_array();
    for (const places::MatchedName& match : result.matched) {
        json.object({{"text", match.text},
                     {"name", match.name},
                     {"kind", std::string(places::kind_name(match.kind))},
                     {"spelling", std::string(places::spelling_name(match.spelling))}});
    }
    json.end_array().key("unmatched").begin_array();
    for (const std::string& words : result.unmatched) {
        json.text(words);
    }
    json.end_array().end_object();
    return text;
}

std::string places_json(const FoundPlaces& found) {
    std::string text;
    JsonWriter json(text);
    json.begin_object().key("places").begin_array();
    for (const places::Result& result : found.results) {
        json.encoded(place_json(result));
    }
    json.end_array().member("notice", text_or_null(found.notice));
    json.member("notice_fa", text_or_null(found.notice_fa)).end_object();
    return text;
}

}  // namespace didban::services
