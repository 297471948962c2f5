#pragma once

#include <filesystem>
#include <span>
#include <string>

#include "codes/code.hpp"
#include "files/export/export.hpp"

namespace didban::files {

/// How the code is printed under the QR symbol, which always holds the canonical code.
enum class CodeForm { canonical, guideline };

struct Label {
    Code code;
    /// The asset's name, which may be empty.
    std::string name;
    CodeForm form = CodeForm::canonical;
};

/// Returns the code as the fire service's guideline writes it, with Persian digits and a space between the
/// province's letters. An EMS code only gets Persian digits.
std::string guideline_spelling(const Code& code);

/// Returns true if the code stands for a station, a base, a centre, a vehicle or a hydrant.
bool can_label(const Code& code);

/// Writes A4 sheets in a PDF, or one PNG or SVG picture, as the file's ending says. Throws InputError.
void write_labels(const std::filesystem::path& path, std::span<const Label> labels,
                  const Warn& warn = warn_on_stderr);

}  // namespace didban::files
