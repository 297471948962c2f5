#include "store/migrations.hpp"

#include "util/embedded.hpp"
#include "util/error.hpp"

namespace didban::store {

std::vector<std::string> built_in_migrations(std::string_view folder) {
    std::vector<std::string> scripts;
    for (const EmbeddedFile& file : embedded_files()) {
        if (file.path.starts_with(folder)) {
            scripts.emplace_back(file.text);
        }
    }
    return scripts;
}

void refuse_newer_store(std::string_view store, std::size_t version, std::size_t latest) {
    refuse("{} has format version {}, from a newer Didban; this one reads up to version {}. Upgrade Didban.",
           store, version, latest);
}

}  // namespace didban::store
