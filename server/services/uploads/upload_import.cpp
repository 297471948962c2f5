#include "services/uploads/upload_import.hpp"

#include <algorithm>
#include <array>
#include <fstream>
#include <limits>
#include <set>

#include "services/imports/basemap.hpp"
#include "services/imports/incident_import.hpp"
#include "services/imports/personnel_import.hpp"
#include "services/imports/place_import.hpp"
#include "services/imports/reader_sandbox.hpp"
#include "util/hash.hpp"

namespace didban::services {
namespace {

/// Returns a hash of the file, and of every option that changes how it is read.
std::uint64_t hash_of_input(const UploadOptions& options) {
    const files::ReadOptions& reading = options.reading;
    std::uint64_t hash =
        stable_hash(fmt::format("{}\n{}\n{}\n{}\n{}\n{}\n{}\n{}\n", options.layer, options.name, reading.crs,
                                reading.encoding, reading.layer, options.codes.prefix.value_or(""),
                                options.codes.class_digits.value_or(""), options.timezone.value_or("")));
    for (const auto& [field, column] : reading.map) {
        hash = stable_hash(fmt::format("{}={}\n", field, column), hash);
    }
    std::ifstream file(options.name, std::ios::binary);
    std::array<char, 1 << 16> piece{};
    while (file.read(piece.data(), piece.size()).gcount() > 0) {
        hash = stable_hash({piece.data(), static_cast<std::size_t>(file.gcount())}, hash);
    }
    return hash;
}

NamedCounts asset_counts(const files::ImportCounts& counts) {
    return {{"created", counts.created},
            {"updated", counts.updated},
            {"unchanged", counts.unchanged},
            {"retired", counts.retired}};
}

class UploadImport {
public:
    UploadImport(const Workspace& workspace, const UploadOptions& options)
        : workspace_(workspace), options_(options), hash_(hash_of_input(options)) {
        report_.layer = options.layer;
    }

    void import_assets(registry::AssetLayer layer) {
        AssetImport request{layer,          options_.name,    options_.reading,
                            options_.codes, options_.dry_run, options_.skip_bad};
        request.most_listed_rows = std::numeric_limits<std::size_t>::max();
        request.actor = options_.actor + ": " + options_.name;
        request.before_commit = [&](const files::ImportCounts& counts) {
            expect_digest(digest_with(counts.rows));
        };
        const AssetImportResult result = import_asset_file(workspace_, request, listener());
        report_.counts = asset_counts(result.counts);
        report_.digest = digest_with(result.counts.rows);
        for (const files::ImportedRow& row : result.counts.rows) {
            report_.preview.add(row.geometry, {{"row", static_cast<std::int64_t>(row.number)},
                                               {"code", row.code},
                                               {"name", text_or_null(row.name)},
                                               {"change", row.outcome}});
        }
    }

    void import_places() {
        expect_same_input();
        const PlaceImportResult result = import_place_file(
            workspace_, {options_.name, options_.reading, options_.dry_run, options_.skip_bad}, listener());
        report_.counts = {{"stored", result.stored}, {"replaced", result.replaced}};
    }

    void import_people() {
        expect_same_input();
        const PersonnelImportResult result = import_personnel(
            workspace_, {options_.name, options_.reading, options_.dry_run, options_.skip_bad}, listener());
        report_.counts = {
            {"created", result.created}, {"updated", result.updated}, {"unchanged", result.unchanged}};
    }

    void import_past_incidents() {
        expect_same_input();
        const IncidentImportResult result = import_incidents(
            workspace_,
            {options_.name, options_.reading, options_.timezone, options_.dry_run, options_.skip_bad},
            listener());
        report_.counts = {{"created", result.created},
                          {"updated", result.updated},
                          {"unchanged", result.unchanged},
                          {"runs", result.runs}};
    }

    void import_road_map() {
        expect_same_input();
        report_.counts =
            import_roads(workspace_, options_.name, options_.dry_run, [&](const routing::RoadMap& map) {
                for (const routing::RoadMap::Segment& segment : map.segments) {
                    report_.preview.add(Line{map.nodes[segment.from], map.nodes[segment.to]}, {});
                }
            });
    }

    void import_street_tiles() {
        expect_same_input();
        report_.counts = {{"tiles", import_basemap(workspace_, options_.name, options_.dry_run)}};
    }

    UploadReport finish() {
        report_.is_imported = !options_.dry_run && (report_.bad.empty() || options_.skip_bad);
        return std::move(report_);
    }

private:
    FindingsListener listener() {
        return [this](const std::filesystem::path&, const files::Table& table,
                      const std::vector<files::BadRow>& bad) {
            report_.table = table;
            report_.table.records.clear();
            report_.bad = bad;
            // Assets have been moved out of the table by now, so these rows are places or incidents.
            std::set<std::size_t> bad_numbers;
            std::ranges::transform(bad, std::inserter(bad_numbers, bad_numbers.end()),
                                   &files::BadRow::number);
            for (const files::Record& record : table.records) {
                if (!bad_numbers.contains(record.number)) {
                    report_.preview.add(record.geometry, {{"row", static_cast<std::int64_t>(record.number)}});
                }
            }
        };
    }

    /// The rows say which code each one gets, and whether it makes an asset or changes one.
    std::string digest_with(const std::vector<files::ImportedRow>& rows) const {
        std::uint64_t hash = hash_;
        for (const files::ImportedRow& row : rows) {
            hash = stable_hash(fmt::format("{} {} {}\n", row.number, row.code, row.outcome), hash);
        }
        return fmt::format("{:016x}", hash);
    }

    /// This is for the layers that get no codes, where the file and the options decide all that is stored.
    void expect_same_input() {
        report_.digest = digest_with({});
        expect_digest(report_.digest);
    }

    void expect_digest(const std::string& digest) const {
        if (!options_.expected_digest.empty() && digest != options_.expected_digest) {
            throw Conflict(
                "the file or the stored data has changed since the preview, so nothing was imported; preview "
                "it again");
        }
    }

    const Workspace& workspace_;
    const UploadOptions& options_;
    std::uint64_t hash_;
    UploadReport report_;
};

}  // namespace

UploadReport import_uploaded_file(const Workspace& workspace, const UploadOptions& options) {
    UploadImport job(workspace, options);
    if (const std::optional<registry::AssetLayer> layer = registry::find_asset_layer(options.layer)) {
        job.import_assets(*layer);
    } else if (options.layer == "places") {
        job.import_places();
    } else if (options.layer == "personnel") {
        job.import_people();
    } else if (options.layer == "incidents") {
        job.import_past_incidents();
    } else if (options.layer == "roads") {
        job.import_road_map();
    } else {
        job.import_street_tiles();
    }
    return job.finish();
}

files::Table read_headings(const UploadOptions& options) {
    if (options.layer == "roads" || options.layer == "basemap") {
        return {};
    }
    files::ReadOptions reading = options.reading;
    // With no target the rows are not located, which is the step that most often refuses a file.
    reading.target.clear();
    try {
        files::Table table;
        run_reader([&] { table = files::read_table(options.name, reading); });
        table.records.clear();
        return table;
    } catch (const files::LayerNotChosen& choice) {
        return {.layers = choice.layers};
    } catch (const InputError&) {
        return {};
    }
}

}  // namespace didban::services
