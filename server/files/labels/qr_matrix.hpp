#pragma once

#include <string>
#include <vector>

namespace didban::files {

/// Returns the QR code of ASCII text as rows of '1' for a dark module and '0' for a light one. The rows have
/// no quiet zone. Throws InputError if the text is too long.
std::vector<std::string> qr_matrix(const std::string& text);

}  // namespace didban::files
