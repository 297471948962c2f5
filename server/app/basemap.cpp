#include "app/basemap.hpp"

#include "core/file.hpp"
#include "core/text.hpp"
#include "dispatch/road_graph.hpp"
#include "gis/osm_roads.hpp"
#include "gis/street_tiles.hpp"
#include "store/tiles.hpp"

namespace didban {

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
            Tiles(source).copy_to(replacement.path());
        } else if (ending == ".pbf" || ending == ".osm") {
            make_street_tiles(source, replacement.path());
            Tiles(replacement.path()).set_attribution(credit);
        } else {
            refuse("a basemap is MBTiles (.mbtiles) or an OpenStreetMap extract (.osm.pbf or .osm)");
        }
        count = Tiles(replacement.path()).count();
        if (count == 0) {
            refuse("it has nothing to draw");
        }
    } catch (const InputError& error) {
        refuse("{}: {}", source.string(), error.what());
    }
    if (!dry_run) {
        replacement.commit();
        Store store = workspace.open_store(Store::Missing::create);
        store.write([&] { store.note_change("basemap"); });
    }
    return count;
}

std::vector<std::pair<std::string, std::size_t>> import_roads(const Workspace& workspace,
                                                              const std::filesystem::path& source,
                                                              bool dry_run) {
    ImportedRoads roads = read_osm_roads(source);
    const RoadGraph graph(std::move(roads.map), workspace.settings.rules.dispatch.road_kmh);
    double metres = 0;
    std::size_t on_islands = 0;
    for (Arc arc = 0; arc < graph.map.first_shadow(); arc += 2) {
        metres += graph.metres(arc);
        on_islands += graph.serves_as(End::start, arc / 2) || graph.serves_as(End::goal, arc / 2) ? 0 : 1;
    }
    if (on_islands == graph.map.segments.size()) {
        refuse("{}: its roads do not join up into a network", source.string());
    }
    if (!dry_run) {
        const std::string packed = pack(graph.map);
        Store store = workspace.open_store(Store::Missing::create);
        store.write([&] { store.replace_roads(packed); });
    }
    return {{"segments", graph.map.segments.size()},
            {"km", std::lround(metres / 1000)},
            {"restrictions", roads.restrictions},
            {"broken_restrictions", roads.broken_restrictions},
            {"island_segments", on_islands}};
}

}  // namespace didban
