#include "services/imports/file_import.hpp"

#include <algorithm>
#include <map>

#include "files/import/position_rows.hpp"
#include "files/import/station_names.hpp"
#include "layers/layer.hpp"
#include "services/fleet/track_review.hpp"
#include "services/imports/reader_sandbox.hpp"
#include "services/imports/staging/import_runner.hpp"
#include "store/imports/pending_assets.hpp"
#include "util/text.hpp"

namespace didban::services {
namespace {

struct Rollback {};

template <typename Work>
auto with_file_name_in_errors(const std::filesystem::path& path, Work work) {
    try {
        return work();
    } catch (const files::LayerNotChosen& error) {
        throw files::LayerNotChosen(fmt::format("{}: {}", path.string(), error.what()), error.layers);
    } catch (const InputError& error) {
        refuse("{}: {}", path.string(), error.what());
    }
}

/// Returns the names of the fields that Didban adds to the layer, which an import must not store.
std::vector<std::string> derived_fields(registry::AssetLayer layer) {
    const LayerSchema& own = registry::asset_schema(layer);
    std::vector<std::string> names;
    for (const Field& field : layers::find_layer(own.name).schema.fields) {
        if (field.name != "code" && field.name != "device" &&
            std::ranges::count(own.fields, field.name, &Field::name) == 0) {
            names.push_back(field.name);
        }
    }
    return names;
}

/// Finds stations by name, and remembers what it found. It opens the store only when the first name comes.
class NamedStations {
public:
    explicit NamedStations(const Workspace& workspace) : workspace_(workspace) {}

    std::optional<std::string> find(const std::string& name) {
        if (!names_) {
            store::Store store = workspace_.open_store(store::Store::Missing::create);
            store.read([&] { names_.emplace(store.assets()); });
        }
        std::optional<std::string> code = names_->find(name);
        if (code) {
            found_.emplace(name, *code);
        }
        return code;
    }

    void add_note(files::Table& table) const {
        std::vector<std::string> pairs;
        pairs.reserve(found_.size());
        for (const auto& [name, code] : found_) {
            pairs.push_back(fmt::format("{} ({})", name, code));
        }
        if (!pairs.empty()) {
            table.note(fmt::format("these stations were found by their names: {}",
                                   printable(join(pairs, ", "), 2000)));
        }
    }

private:
    const Workspace& workspace_;
    std::optional<files::StationNames> names_;
    std::map<std::string, std::string> found_;
};

struct AssetFile {
    files::Table table;
    files::AssetRows read;
};

AssetFile read_asset_file(const Workspace& workspace, const AssetImport& request) {
    files::ReadOptions options = request.reading;
    options.target = registry::asset_schema(request.layer).name;
    options.ems_bases =
        request.codes.prefix && try_parse_code(*request.codes.prefix + "01", workspace.standards);
    files::Table table = read_table_file(request.path, options);
    NamedStations stations(workspace);
    files::AssetRows read = with_file_name_in_errors(request.path, [&] {
        return files::read_asset_rows(request.layer, table, options.map, derived_fields(request.layer),
                                      workspace.standards, options.progress,
                                      [&](const std::string& name) { return stations.find(name); });
    });
    stations.add_note(table);
    if (read.rows.empty() && read.bad.empty()) {
        table.note(fmt::format("the file has no {}, so nothing changes",
                               registry::asset_schema(request.layer).name));
    }
    return {std::move(table), std::move(read)};
}

}  // namespace

Findings findings_of(const files::Table& table, const std::vector<files::BadRow>& bad) {
    Findings findings{table.uses, table.notes, table.unit, bad};
    while (findings.columns.size() < table.columns.size()) {
        findings.columns.push_back({table.columns[findings.columns.size()]});
    }
    return findings;
}

FindingsListener collect_findings(Findings& findings) {
    return [&findings](const std::filesystem::path&, const files::Table& table,
                       const std::vector<files::BadRow>& bad) { findings = findings_of(table, bad); };
}

files::Table read_table_file(const std::filesystem::path& path, const files::ReadOptions& options) {
    files::Table table;
    run_reader(
        [&] { table = with_file_name_in_errors(path, [&] { return files::read_table(path, options); }); });
    return table;
}

PositionFile read_position_file(const std::filesystem::path& path, const files::ReadOptions& options,
                                const std::optional<std::string>& code,
                                const std::optional<std::string>& timezone, const FindingsListener& report) {
    files::Table table = read_table_file(path, options);
    files::PositionRows read = with_file_name_in_errors(
        path, [&] { return files::read_position_rows(table, options.map, code, timezone); });
    report(path, table, read.bad);
    PositionFile file{.bad = std::move(read.bad), .no_fix = read.no_fix};
    file.reports.reserve(read.rows.size());
    for (files::PositionRow& row : read.rows) {
        file.reports.push_back({std::move(row.id), row.time, row.position, row.speed_kmh, row.heading,
                                row.altitude_m, row.accuracy_m});
    }
    return file;
}

AssetImportResult import_asset_file(const Workspace& workspace, const AssetImport& request,
                                    const FindingsListener& report) {
    AssetFile file = read_asset_file(workspace, request);
    files::Table& table = file.table;
    files::AssetRows& read = file.read;

    AssetImportResult result;
    store::Store store = workspace.open_store(store::Store::Missing::create);
    const registry::Stamp stamp{
        clock_now(), request.actor.empty() ? "import " + request.path.filename().string() : request.actor};
    bool are_rows_used = false;
    // Returns true if the changes are to be kept.
    const auto import_into = [&](registry::AssetStore& assets) {
        if (std::exchange(are_rows_used, true)) {
            file = read_asset_file(workspace, request);
        }
        result.counts = with_file_name_in_errors(request.path, [&] {
            return files::import_assets(request.layer, read, request.codes, assets, workspace.standards,
                                        stamp, request.reading.progress, request.most_listed_rows);
        });
        const bool is_kept = !request.dry_run && (read.bad.empty() || request.skip_bad);
        if (is_kept && request.before_commit) {
            request.before_commit(result.counts);
        }
        return is_kept;
    };
    const auto store_at_once = [&] {
        change_registry(workspace, store, request.layer, [&] {
            if (!import_into(store.assets())) {
                throw Rollback();
            }
        });
    };
    const auto prepare = [&] {
        store::PendingAssets pending(store.assets(), request.layer);
        PreparedImport prepared{{.stamp = stamp}};
        if (import_into(pending)) {
            prepared.rows = pending.take_rows();
        }
        return prepared;
    };
    try {
        run_import(workspace, store,
                   {registry::asset_schema(request.layer).name, request.dry_run, store_at_once, prepare});
    } catch (const Rollback&) {  // NOLINT(bugprone-empty-catch): the transaction is undone, as wanted
    }
    for (const std::string& note : read.notes) {
        table.note(note);
    }
    if (!result.counts.unknown_stations.empty()) {
        table.note("these stations are not registered yet: " +
                   printable(join(result.counts.unknown_stations, ", "), 400));
    }
    for (const auto& [conflict, codes] : result.counts.conflicts) {
        table.note(
            fmt::format("{} ({} in all): {}", conflict, codes.size(), printable(join(codes, ", "), 400)));
    }
    report(request.path, table, read.bad);
    result.bad = std::move(read.bad);
    return result;
}

}  // namespace didban::services
