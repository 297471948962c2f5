#pragma once

#include <filesystem>
#include <span>
#include <string>

#include "codes/code.hpp"
#include "files/export/export.hpp"

namespace didban::files {

struct Label {
    Code code;
    /// The asset's name, which may be empty.
    std::string name;
};

/// Returns true if the code stands for a station, a base, a vehicle or a hydrant.
bool can_label(const Code& code);

/// Writes A4 sheets in a PDF, or one PNG or SVG picture, as the file's ending says. Throws InputError.
void write_labels(const std::filesystem::path& path, std::span<const Label> labels,
                  const Warn& warn = warn_on_stderr);

}  // namespace didban::files
