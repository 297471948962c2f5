#include "services/imports/place_import.hpp"

#include "files/import/place_rows.hpp"
#include "services/imports/staging/import_runner.hpp"
#include "store/repositories/place_repository.hpp"
#include "util/text.hpp"

namespace didban::services {

PlaceImportResult import_place_file(const Workspace& workspace, const PlaceImport& request,
                                    const FindingsListener& report) {
    files::Table table = read_table_file(request.path, request.reading);
    files::PlaceRows read;
    try {
        read = files::read_place_rows(table, request.reading.map);
        // An empty file removes its places, but a file of only bad rows is surely a mistake.
        if (read.rows.empty() && !read.bad.empty() && request.skip_bad) {
            report(request.path, table, read.bad);
            refuse("none of its rows can be used");
        }
    } catch (const InputError& error) {
        refuse("{}: {}", request.path.string(), error.what());
    }

    PlaceImportResult result{.stored = read.rows.size()};
    if (read.bad.empty() || request.skip_bad) {
        const std::string source = printable(request.path.stem().string(), 255);
        store::Store store = workspace.open_store(store::Store::Missing::create);
        std::vector<std::string> others;
        const auto prepare = [&] {
            result.replaced = store.places().count_own(source);
            others = store.places().own_sources();
            return PreparedImport{{.subject = source}, store.places().prepare_replacement(source, read.rows)};
        };
        const auto store_at_once = [&] {
            for (const store::StagedRow& row : prepare().rows) {
                store.places().apply(source, row);
            }
            store.note_change("places");
        };
        run_import(workspace, store, {"places", request.dry_run, store_at_once, prepare});
        std::erase(others, source);
        if (!others.empty()) {
            table.note("the places from these other files are kept: " + printable(join(others, ", "), 400));
        }
    }
    report(request.path, table, read.bad);
    result.bad = std::move(read.bad);
    return result;
}

}  // namespace didban::services
