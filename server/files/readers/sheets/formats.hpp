#pragma once

#include <functional>

#include "files/readers/archive.hpp"
#include "files/readers/sheets/sheet.hpp"

// Each of these reads all the sheets of one format. They are Didban's own because GDAL shows no merged
// cells, knows one of Excel's two date systems, and takes many formats of time for a date alone.
namespace didban::files {

/// Passes the bytes of a named part of the file to its second argument. Returns false if there is no such
/// part.
using ReadPart = std::function<bool(const std::string&, const TakeBytes&)>;

std::vector<Sheet> read_xlsx_sheets(const ReadPart& read_part);
std::vector<Sheet> read_ods_sheets(const ReadPart& read_part);

/// Reads the format of Excel 97 to 2003.
std::vector<Sheet> read_xls_sheets(std::string_view bytes);

/// Reads the records of such a workbook, once they are taken out of their container.
std::vector<Sheet> read_xls_records(std::string_view stream);

/// Reads a web page's tables as one sheet. Many web programs export that under the ending .xls.
std::vector<Sheet> read_html_sheets(std::string_view html);

}  // namespace didban::files
