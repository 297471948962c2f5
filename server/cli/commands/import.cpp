#include "cli/file_options.hpp"
#include "cli/workspace_options.hpp"
#include "codes/persian.hpp"
#include "services/imports/basemap.hpp"
#include "services/imports/incident_import.hpp"
#include "services/imports/personnel_import.hpp"
#include "services/imports/place_import.hpp"
#include "services/imports/position_import.hpp"
#include "services/uploads/upload.hpp"
#include "services/uploads/upload_worker.hpp"
#include "util/json_writer.hpp"
#include "util/suggest.hpp"
#include "util/text.hpp"

namespace didban::cli {
namespace {

using Counts = std::vector<std::pair<std::string, std::size_t>>;

/// Returns a listener that prints the findings, and keeps them for the summary.
services::FindingsListener print_and_keep(services::Findings& findings) {
    return [&findings](const std::filesystem::path& path, const files::Table& table,
                       const std::vector<files::BadRow>& bad) {
        findings = services::findings_of(table, bad);
        print_findings(path, table, bad);
        print_columns(path, table);
    };
}

void write_findings(JsonWriter& json, const services::Findings& findings) {
    json.key("bad").begin_array();
    for (const files::BadRow& row : findings.bad) {
        json.object({{"row", static_cast<std::int64_t>(row.number)}, {"reason", row.reason}});
    }
    json.end_array().key("warnings").begin_array();
    for (const std::string& warning : findings.warnings) {
        json.object({{"text", warning}});
    }
    json.end_array().key("columns").begin_array();
    for (const files::ColumnUse& column : findings.columns) {
        json.object({{"heading", column.heading},
                     {"field", text_or_null(column.field)},
                     {"unit", text_or_null(column.unit)},
                     {"extra", column.is_extra}});
    }
    json.end_array();
}

/// Prints the result of the import, and returns the exit code.
int conclude(const Arguments& arguments, const Counts& counts, const services::Findings& findings) {
    const std::vector<files::BadRow>& bad = findings.bad;
    const bool is_refused = !bad.empty() && !arguments.has("--skip-bad");
    const bool dry_run = arguments.has("--dry-run");
    if (is_refused) {
        fmt::print(stderr,
                   "didban: nothing was imported, because {} bad. Mend the file, or add --skip-bad.\n",
                   bad.size() == 1 ? "1 row is" : fmt::format("{} rows are", bad.size()));
    }
    std::string text;
    if (arguments.has("--json")) {
        JsonWriter json(text);
        json.begin_object().members(
            {{"layer", *arguments.get("LAYER")}, {"imported", !is_refused && !dry_run}});
        for (const auto& [name, count] : counts) {
            json.member(name, static_cast<std::int64_t>(count));
        }
        write_findings(json, findings);
        json.end_object();
        fmt::print("{}\n", text);
    } else if (!is_refused) {
        for (const auto& [name, count] : counts) {
            if (text.empty()) {
                text = fmt::format("{} {}", count, name);
            } else if (count > 0) {
                text += fmt::format(", {} {}", count, name);
            }
        }
        fmt::print("{}: {}{}{}\n", *arguments.get("LAYER"), text,
                   bad.empty() ? "" : fmt::format(", {} skipped", bad.size()),
                   dry_run ? " (a dry run: nothing was stored)" : "");
    }
    return is_refused ? 1 : 0;
}

int import_position_file(const services::Workspace& workspace, const Arguments& arguments) {
    services::Findings findings;
    const services::PositionFile file = services::read_position_file(
        *arguments.get("FILE"), read_options(arguments, "positions"), arguments.get("--code"),
        arguments.get("--timezone"), print_and_keep(findings));
    services::PositionCounts counts;
    if (file.bad.empty() || arguments.has("--skip-bad")) {
        counts = services::import_positions(workspace, file.reports, arguments.has("--dry-run"),
                                            read_options(arguments, "").progress);
    }
    return conclude(arguments,
                    {{"stored", counts.stored},
                     {"suspect", counts.suspect},
                     {"duplicates", counts.duplicates},
                     {"no_fix", file.no_fix}},
                    findings);
}

int import_places(const services::Workspace& workspace, const Arguments& arguments) {
    services::Findings findings;
    const services::PlaceImportResult result =
        services::import_place_file(workspace,
                                    {*arguments.get("FILE"), read_options(arguments, "places"),
                                     arguments.has("--dry-run"), arguments.has("--skip-bad")},
                                    print_and_keep(findings));
    return conclude(arguments, {{"stored", result.stored}, {"replaced", result.replaced}}, findings);
}

int import_personnel_file(const services::Workspace& workspace, const Arguments& arguments) {
    services::Findings findings;
    const services::PersonnelImportResult result =
        services::import_personnel(workspace,
                                   {*arguments.get("FILE"), read_options(arguments, ""),
                                    arguments.has("--dry-run"), arguments.has("--skip-bad")},
                                   print_and_keep(findings));
    return conclude(
        arguments,
        {{"created", result.created}, {"updated", result.updated}, {"unchanged", result.unchanged}},
        findings);
}

int import_incident_file(const services::Workspace& workspace, const Arguments& arguments) {
    services::Findings findings;
    const services::IncidentImportResult result = services::import_incidents(
        workspace,
        {*arguments.get("FILE"), read_options(arguments, "incidents"), arguments.get("--timezone"),
         arguments.has("--dry-run"), arguments.has("--skip-bad")},
        print_and_keep(findings));
    return conclude(arguments,
                    {{"created", result.created},
                     {"updated", result.updated},
                     {"unchanged", result.unchanged},
                     {"runs", result.runs}},
                    findings);
}

int run_import(const Arguments& arguments) {
    const services::Workspace workspace = open_workspace(arguments);
    const std::string name = *arguments.get("LAYER");
    const std::optional<registry::AssetLayer> layer = registry::find_asset_layer(name);
    if (!layer && name != "positions" && name != "incidents" && name != "places" && name != "personnel" &&
        name != "roads" && name != "basemap") {
        refuse("'{}' cannot be imported; {}", printable(name),
               suggest(name, {"stations", "hydrants", "hospitals", "units", "zones", "personnel", "positions",
                              "incidents", "places", "roads", "basemap"}));
    }
    if (arguments.has("--class") && !arguments.has("--assign-codes")) {
        throw UsageError("--class goes with --assign-codes");
    }
    if (name == "positions") {
        return import_position_file(workspace, arguments);
    }
    if (name == "personnel") {
        return import_personnel_file(workspace, arguments);
    }
    if (name == "places") {
        return import_places(workspace, arguments);
    }
    if (name == "incidents") {
        return import_incident_file(workspace, arguments);
    }
    if (name == "roads") {
        return conclude(arguments,
                        services::import_roads(workspace, *arguments.get("FILE"), arguments.has("--dry-run")),
                        {});
    }
    if (name == "basemap") {
        return conclude(arguments,
                        {{"tiles", services::import_basemap(workspace, *arguments.get("FILE"),
                                                            arguments.has("--dry-run"))}},
                        {});
    }
    const std::optional<std::string> type = arguments.get("--class");
    services::Findings findings;
    const files::ImportCounts counts =
        services::import_asset_file(
            workspace,
            {*layer,
             *arguments.get("FILE"),
             read_options(arguments, name),
             {arguments.get("--assign-codes"), type ? std::optional(normalize(*type)) : std::nullopt},
             arguments.has("--dry-run"),
             arguments.has("--skip-bad")},
            print_and_keep(findings))
            .counts;
    return conclude(arguments,
                    {{"created", counts.created},
                     {"updated", counts.updated},
                     {"unchanged", counts.unchanged},
                     {"retired", counts.retired}},
                    findings);
}

}  // namespace

Command import_upload_command() {
    const auto run = [](const Arguments& given) {
        Arguments arguments = given;
        if (const char* store = std::getenv(services::upload_store_variable)) {
            arguments.given["--store"] = {store};
        }
        services::run_upload_worker(open_workspace(arguments), *arguments.get("FOLDER"));
        return 0;
    };
    return {"import-upload",
            "Read one uploaded file; the server runs this itself",
            {{"FOLDER", "The folder that the server made for the upload", Option::required}},
            run};
}

Command import_command() {
    std::vector<Option> options = file_options();
    options.insert(
        options.end(),
        {{"LAYER",
          "stations, hydrants, hospitals, units, zones, personnel, positions, incidents, places, roads or "
          "basemap",
          Option::required},
         {"FILE",
          "CSV, XLSX, XLS, ODS, shapefile or File Geodatabase (also zipped), GeoPackage, JSON, KML, KMZ, "
          "GPX, DXF, OpenStreetMap or MBTiles",
          Option::required},
         {"--assign-codes",
          "Give rows with no code the next free ones of a municipality, an EMS zone or an EMS base",
          Option::value, "کش-001"},
         {"--class", "The class of hydrant or vehicle, or the type of EMS unit, for those codes",
          Option::value, "N"},
         {"--code", "For positions: the unit that they all belong to", Option::value, "CODE"},
         {"--timezone",
          "For positions and incidents: the zone of times with no offset (default: Asia/Tehran)",
          Option::value, "ZONE"},
         {"--dry-run", "Check the file and say what would change, storing nothing", Option::flag},
         {"--skip-bad", "Import the good rows even if some are bad", Option::flag}});
    return {"import", "Load a file into a layer", options, audited(run_import)};
}

}  // namespace didban::cli
