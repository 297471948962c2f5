#include "util/embedded.hpp"

#include "util/error.hpp"

namespace didban {

std::span<const EmbeddedFile> embedded_files() {
    static const EmbeddedFile files[] = {
#include "embedded_files.inc"
    };
    return files;
}

std::string_view embedded_file(std::string_view path) {
    for (const EmbeddedFile& file : embedded_files()) {
        if (file.path == path) {
            return file.text;
        }
    }
    fail("{} is not built into this program", path);
}

}  // namespace didban
