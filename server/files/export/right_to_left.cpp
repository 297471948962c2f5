#include "files/export/right_to_left.hpp"

#include <cpl_conv.h>
#include <cpl_string.h>
#include <cpl_vsi.h>

#include <memory>
#include <string>

#include "util/error.hpp"

namespace didban::files {
namespace {

/// The columns are wide, because Persian headings are whole phrases.
constexpr std::string_view sheet_layout =
    R"(<sheetViews><sheetView rightToLeft="1" workbookViewId="0">)"
    R"(<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/></sheetView></sheetViews>)"
    R"(<cols><col min="1" max="1024" width="26" customWidth="1"/></cols>)";

std::string read_zip_member(const std::string& path) {
    GByte* bytes = nullptr;
    vsi_l_offset size = 0;
    if (VSIIngestFile(nullptr, path.c_str(), &bytes, &size, -1) == FALSE) {
        fail("cannot read {}", path);
    }
    const std::unique_ptr<GByte, void (*)(void*)> owned(bytes, VSIFree);
    return {reinterpret_cast<const char*>(bytes), static_cast<std::size_t>(size)};
}

void set_direction(std::string_view member, std::string& xml) {
    if (member == "xl/workbook.xml" && xml.find("<bookViews>") == std::string::npos) {
        xml.insert(xml.find("<sheets>"), "<bookViews><workbookView/></bookViews>");
    } else if (member.starts_with("xl/worksheets/sheet")) {
        // GDAL writes only the widths of the columns between the root's tag and the data.
        const std::size_t start = xml.find('>', xml.find("<worksheet")) + 1;
        xml.replace(start, xml.find("<sheetData") - start, sheet_layout);
    }
}

}  // namespace

void make_sheet_right_to_left(const std::filesystem::path& workbook) {
    const std::filesystem::path changed = workbook.string() + ".new";
    // With a slash at its end, GDAL would list only the top folder.
    const std::string archive = "/vsizip/" + workbook.string();
    const CPLStringList members(VSIReadDirRecursive(archive.c_str()));
    std::unique_ptr<void, CPLErr (*)(void*)> zip(CPLCreateZip(changed.c_str(), nullptr), CPLCloseZip);
    bool is_fine = zip != nullptr && !members.empty();
    for (int index = 0; is_fine && index < members.size(); ++index) {
        const std::string member = members[index];
        if (member.ends_with('/')) {
            continue;
        }
        std::string xml = read_zip_member(fmt::format("{}/{}", archive, member));
        set_direction(member, xml);
        is_fine = CPLCreateFileInZip(zip.get(), member.c_str(), nullptr) == CE_None &&
                  CPLWriteFileInZip(zip.get(), xml.data(), static_cast<int>(xml.size())) == CE_None &&
                  CPLCloseFileInZip(zip.get()) == CE_None;
    }
    if (!is_fine || CPLCloseZip(zip.release()) != CE_None) {
        fail("cannot write {}", workbook.filename().string());
    }
    std::filesystem::rename(changed, workbook);
}

}  // namespace didban::files
