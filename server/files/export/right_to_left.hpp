#pragma once

#include <filesystem>

namespace didban::files {

/// Changes an XLSX file that GDAL wrote, so that its first column is on the right and its headings stay in
/// view. GDAL has no option for this. Throws SystemError.
void make_sheet_right_to_left(const std::filesystem::path& workbook);

}  // namespace didban::files
