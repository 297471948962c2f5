#pragma once

#include <optional>
#include <string>
#include <vector>

#include "files/import/code_assignment.hpp"
#include "files/readers/table_file.hpp"
#include "http/message.hpp"

namespace didban::services {

/// What to do with an uploaded file. The members match the flags of `didban import`.
struct UploadOptions {
    std::string layer;
    /// The file's name, made safe to use as the last part of a path.
    std::string name;
    files::ReadOptions reading;
    files::CodePlan codes;
    std::optional<std::string> timezone;
    bool dry_run = false;
    bool skip_bad = false;
    /// The digest of an earlier dry run. If it is set, an import with any other outcome is refused.
    std::string expected_digest;
    /// The account that sent the file, for the history of each asset. It is not a parameter.
    std::string actor;
};

/// Reads the parameters of an upload. Throws InputError for an unknown one, and for a value that could make a
/// reader open another file or an address.
UploadOptions parse_upload_options(const http::NamedTexts& parameters);

struct UploadLayer {
    std::string name;
    /// The fields that a column may be chosen for. A map of roads has none.
    std::vector<std::string> fields;
};

std::vector<UploadLayer> upload_layers();

/// Returns the classes that the layer's new codes may have, each with its `digits`, `name` and `name_fa`.
std::vector<Properties> code_classes(std::string_view layer, const Standards& standards);

}  // namespace didban::services
