#include "files/export/export_file.hpp"

#include <cpl_conv.h>
#include <fcntl.h>

#include <cstring>
#include <fstream>

#include "util/socket.hpp"
#include "util/text.hpp"

namespace didban::files {
namespace {

namespace fs = std::filesystem;

/// Throws if the disk is full. Most of GDAL's drivers ignore a failed write, but a file that was cut short
/// cannot grow by another byte.
void check_room(const fs::path& part, const fs::path& target) {
    const std::uintmax_t size = fs::file_size(part);
    const Descriptor file(open(part.c_str(), O_WRONLY | O_APPEND | O_CLOEXEC));
    write_all(file.get(), " ", target.native());
    fs::resize_file(part, size);
}

/// Removes a Folder tag from a line of KML. Inside a KMZ, GDAL and QGIS do not find a placemark's fields if a
/// folder separates it from its schema.
void drop_folder(std::string& kml_line) {
    constexpr std::string_view end = "</Folder>";
    if (kml_line.starts_with("<Folder>")) {
        kml_line.clear();
    } else if (kml_line.starts_with(end)) {
        kml_line.erase(0, end.size());
    }
}

bool add_to_zip(void* zip, const fs::path& part) {
    const bool is_kml = part.extension() == ".kml";
    std::ifstream file(part, std::ios::binary);
    const auto next = [&](std::string& piece) {
        if (is_kml) {
            std::getline(file, piece);
            drop_folder(piece);
            if (file) {
                piece += '\n';
            }
        } else {
            piece.resize(std::size_t{1} << 16);
            piece.resize(file.read(piece.data(), static_cast<std::streamsize>(piece.size())).gcount());
        }
        return !piece.empty();
    };
    bool is_fine = CPLCreateFileInZip(zip, part.filename().c_str(), nullptr) == CE_None;
    for (std::string piece; is_fine && next(piece);) {
        is_fine = CPLWriteFileInZip(zip, piece.data(), static_cast<int>(piece.size())) == CE_None;
    }
    return is_fine && file.eof() && CPLCloseFileInZip(zip) == CE_None;
}

bool move_into_zip(const fs::path& archive, const std::vector<fs::path>& parts) {
    void* zip = CPLCreateZip(archive.c_str(), nullptr);
    if (zip == nullptr) {
        return false;
    }
    const bool is_fine =
        std::ranges::all_of(parts, [&](const fs::path& part) { return add_to_zip(zip, part); });
    return CPLCloseZip(zip) == CE_None && is_fine;
}

bool is_workbook(const ExportFormat& format) {
    return format.container == Container::xlsx || format.container == Container::ods;
}

fs::path draft_name(const fs::path& target, const ExportFormat& format) {
    if (format.zipped && format.container == Container::kml) {
        return "doc.kml";
    }
    if (is_workbook(format)) {
        return std::string("workbook") + format.ending;
    }
    const fs::path stem = target.stem();
    const bool names_both = format.zipped && ascii_lower(stem.extension().string()) == format.ending;
    return (names_both ? stem.stem() : stem).string() + format.ending;
}

}  // namespace

ExportFile::ExportFile(const fs::path& target, const ExportFormat& format)
    : target_(fs::weakly_canonical(fs::absolute(target))),
      format_(format),
      replacement_(target),
      draft_(replacement_.path().parent_path() / draft_name(target_, format)) {
    // GDAL takes the first ".xlsx" or ".zip" in a workbook's path for its end, so it gets a path with no
    // other.
    if (is_workbook(format)) {
        folder_ = Descriptor(open(draft_.parent_path().c_str(), O_RDONLY | O_CLOEXEC));
        if (const fs::path link = fmt::format("/proc/self/fd/{}", folder_.get()); fs::exists(link)) {
            draft_ = link / draft_.filename();
        }
    }
}

void ExportFile::commit() {
    const std::vector<fs::path> parts(fs::directory_iterator(replacement_.path().parent_path()), {});
    for (const fs::path& part : parts) {
        check_room(part, target_);
    }
    if (format_.zipped) {
        if (!move_into_zip(replacement_.path(), parts)) {
            fail("cannot write {}: {}", target_.string(), std::strerror(errno));
        }
        check_room(replacement_.path(), target_);
        for (const fs::path& part : parts) {
            fs::remove(part);
        }
    } else {
        fs::rename(draft_, replacement_.path());
        for (const char* ending : format_.stale_endings) {
            fs::remove(fs::path(target_).replace_extension(ending));
        }
    }
    replacement_.commit();
}

}  // namespace didban::files
