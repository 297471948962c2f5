#include "services/imports/basemap.hpp"

#include "files/osm/osm_places.hpp"
#include "files/osm/osm_roads.hpp"
#include "files/osm/street_tiles.hpp"
#include "places/index/packing.hpp"
#include "routing/road_graph.hpp"
#include "services/imports/staging/import_runner.hpp"
#include "store/imports/large_values.hpp"
#include "store/sqlite/tiles.hpp"
#include "util/file.hpp"
#include "util/text.hpp"

namespace didban::services {
namespace {

void store_roads(const Workspace& workspace, std::string_view roads, std::string_view places) {
    using store::LargeValues;
    store::Store store = workspace.open_store(store::Store::Missing::create);
    const auto store_at_once = [&] {
        store.large_values().replace(LargeValues::roads, roads);
        store.large_values().replace(LargeValues::place_index, places);
        store.note_change("roads");
    };
    const auto prepare = [&] {
        PreparedImport prepared;
        store.large_values().prepare_replacement(LargeValues::roads, roads, prepared.rows);
        store.large_values().prepare_replacement(LargeValues::place_index, places, prepared.rows);
        return prepared;
    };
    run_import(workspace, store, {"roads", false, store_at_once, prepare});
}

}  // namespace

std::filesystem::path basemap_file(const Workspace& workspace) {
    return workspace.folder / "basemap.mbtiles";
}

std::size_t import_basemap(const Workspace& workspace, const std::filesystem::path& source, bool dry_run,
                           std::string_view credit) {
    const std::string ending = ascii_lower(source.extension().string());
    make_folder(workspace.folder);
    Replacement replacement(basemap_file(workspace));
    std::size_t count = 0;
    try {
        if (!std::filesystem::is_regular_file(source)) {
            refuse("there is no such file");
        }
        if (ending == ".mbtiles") {
            store::Tiles(source).copy_to(replacement.path());
        } else if (ending == ".pbf" || ending == ".osm") {
            files::make_street_tiles(source, replacement.path());
            store::Tiles(replacement.path()).set_attribution(credit);
        } else {
            refuse("a basemap is MBTiles (.mbtiles) or an OpenStreetMap extract (.osm.pbf or .osm)");
        }
        count = store::Tiles(replacement.path()).count();
        if (count == 0) {
            refuse("it has nothing to draw");
        }
    } catch (const InputError& error) {
        refuse("{}: {}", source.string(), error.what());
    }
    if (!dry_run) {
        replacement.commit();
        store::Store store = workspace.open_store(store::Store::Missing::create);
        store.write([&] { store.note_change("basemap"); });
    }
    return count;
}

std::vector<std::pair<std::string, std::size_t>> import_roads(
    const Workspace& workspace, const std::filesystem::path& source, bool dry_run,
    const std::function<void(const routing::RoadMap&)>& on_read) {
    files::ImportedRoads roads = files::read_osm_roads(source);
    const routing::RoadGraph graph(std::move(roads.map));
    double metres = 0;
    std::size_t on_islands = 0;
    for (routing::Arc arc = 0; arc < graph.map.first_via_arc(); arc += 2) {
        metres += graph.metres(arc);
        if (!graph.serves_as(routing::End::start, arc / 2) && !graph.serves_as(routing::End::goal, arc / 2)) {
            ++on_islands;
        }
    }
    if (on_islands == graph.map.segments.size()) {
        refuse("{}: its roads do not join up into a network", source.string());
    }
    if (on_read) {
        on_read(graph.map);
    }
    const std::vector<places::Place> named = files::read_osm_places(source);
    if (!dry_run) {
        store_roads(workspace, routing::pack(graph.map), places::pack(named));
    }
    return {{"segments", graph.map.segments.size()}, {"km", std::lround(metres / 1000)},
            {"restrictions", roads.restrictions},    {"broken_restrictions", roads.broken_restrictions},
            {"island_segments", on_islands},         {"places", named.size()},
            {"unread_limits", roads.unread_limits}};
}

bool has_roads(const Workspace& workspace) {
    return workspace.open_store().history().versions()["roads"] != 0;
}

}  // namespace didban::services
