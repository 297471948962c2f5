#include "services/imports/place_import.hpp"

#include "files/import/place_rows.hpp"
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
        const auto work = [&] {
            result.replaced = store.places().replace_own(source, read.rows);
            others = store.places().own_sources();
        };
        if (request.dry_run) {
            store.dry_run(work);
        } else {
            store.write(work);
        }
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
