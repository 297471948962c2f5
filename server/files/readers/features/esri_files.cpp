// This file reads shapefiles and File Geodatabases, which are each several files, also from a zip archive.
#include <algorithm>

#include "files/readers/archive.hpp"
#include "files/readers/features/feature_reader.hpp"
#include "util/text.hpp"

namespace didban::files {
namespace {

namespace fs = std::filesystem;

/// A coordinate system is within this many bytes from the start of its file.
constexpr std::size_t crs_search_bytes = std::size_t{1} << 20;

std::optional<std::uint64_t> size_of_part(const std::string& path) {
    VSIStatBufL status{};
    return VSIStatL(path.c_str(), &status) == 0 ? std::optional<std::uint64_t>(status.st_size) : std::nullopt;
}

void check_part_size(const std::string& path) {
    if (size_of_part(path) > most_dataset_bytes) {
        refuse("it is larger than the limit of {} MiB; split it", most_dataset_bytes >> 20);
    }
}

/// Returns the shapefile or the geodatabase that a member of an archive belongs to, or else an empty text.
std::string dataset_of(const fs::path& member) {
    if (member.filename().string().starts_with("._")) {
        return "";
    }
    if (ascii_lower(member.extension().string()) == ".shp") {
        return member;
    }
    return ascii_lower(member.parent_path().extension().string()) == ".gdb" ? member.parent_path().string()
                                                                            : "";
}

}  // namespace

Table read_shapefile(const std::string& path, const ReadOptions& options, Locator& locator) {
    start_gdal();
    const auto part = [&](const char* ending) { return fs::path(path).replace_extension(ending).string(); };
    for (const char* ending : {".prj", ".PRJ"}) {
        refuse_if_it_names_a_file(read_start(part(ending), crs_search_bytes));
    }
    check_part_size(part(".dbf"));
    // GDAL would take a file with no .cpg for Latin-1, so its bytes are decoded here.
    const GDALDatasetUniquePtr dataset = open_dataset(path, {"ESRI Shapefile"}, {"ENCODING="});
    if (dataset->GetLayerCount() == 0) {
        refuse("it has no sheet or layer with anything in it");
    }
    OGRLayer& layer = *dataset->GetLayer(0);
    const char* stated = layer.GetMetadataItem("ENCODING_FROM_CPG", "SHAPEFILE");
    const bool is_stated = stated != nullptr && !ascii_lower(stated).starts_with("utf");
    Table table = read_features(layer, {options.encoding.empty() && is_stated ? stated : options.encoding},
                                options, locator);
    if (table.columns.empty()) {
        table.note(
            "its .dbf file is missing or unreadable, so the features have places but no names or other "
            "values");
    }
    return table;
}

Table read_geodatabase(const std::string& path, const ReadOptions& options, Locator& locator) {
    start_gdal();
    const CPLStringList parts(VSIReadDir(path.c_str()));
    for (int index = 0; index < parts.size(); ++index) {
        if (const std::string part = path + "/" + parts[index]; ascii_lower(part).ends_with(".gdbtable")) {
            check_part_size(part);
            refuse_if_it_names_a_file(read_start(part, crs_search_bytes));
        }
    }
    const GDALDatasetUniquePtr dataset = open_dataset(path, {"OpenFileGDB"});
    return read_chosen_layer(*dataset,
                             {.ignored_fields = {"Shape_Length", "Shape_Area"}, .domains = dataset.get()},
                             options, locator);
}

Table read_zipped_dataset(const fs::path& path, const ReadOptions& options, Locator& locator) {
    Archive archive(path, most_dataset_bytes);
    std::vector<std::string> datasets;
    std::vector<std::string> names;
    for (const std::string& member : archive.members()) {
        // This finds the true size before GDAL reads anything.
        archive.read(member, [](std::string_view) {});
        if (const std::string dataset = dataset_of(member);
            !dataset.empty() && std::ranges::count(datasets, dataset) == 0) {
            datasets.push_back(dataset);
            names.push_back(fs::path(dataset).stem());
        }
    }
    if (datasets.empty()) {
        refuse(
            "it holds no shapefile and no File Geodatabase; unpack it, and import the file that you need: {}",
            printable(join(archive.members(), ", "), 400));
    }
    const auto is_shapefile = [](const std::string& name) { return ascii_lower(name).ends_with(".shp"); };
    if (datasets.size() == 1 && !is_shapefile(datasets[0])) {
        return read_geodatabase(archive.path_of(datasets[0]), options, locator);
    }
    if (!std::ranges::all_of(datasets, is_shapefile)) {
        refuse("it holds a File Geodatabase beside other data; put the geodatabase in an archive of its own");
    }
    const std::size_t chosen = choose_layer(names, options);
    Table table = read_shapefile(archive.path_of(datasets[chosen]), options, locator);
    table.layer = names[chosen];
    table.layers = std::move(names);
    return table;
}

}  // namespace didban::files
