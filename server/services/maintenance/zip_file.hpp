#pragma once

#include <filesystem>
#include <memory>
#include <string>
#include <vector>

#include "store/postgres/backup/tool.hpp"

struct archive;

namespace didban::services {

/// Writes a ZIP file of any size, without compressing. Its entries need not fit in memory.
class ZipWriter {
public:
    /// Errors are SystemError, and call the file `name`.
    ZipWriter(const std::filesystem::path& path, std::string name);

    void add(const std::string& entry, const store::ByteSource& source);

    /// Writes the list of entries, without which the file cannot be read.
    void finish();

private:
    void expect(bool is_written) const;

    std::string name_;
    std::shared_ptr<archive> archive_;
};

/// Returns true if the file starts as a ZIP file does.
bool is_zip_file(const std::filesystem::path& path);

// These two throw InputError if the file is cut short or a checksum is wrong.

/// Reads the whole file, and returns the names of its entries.
std::vector<std::string> verify_zip(const std::filesystem::path& path);

/// Also throws InputError if there is no such entry.
void read_zip_entry(const std::filesystem::path& path, const std::string& entry, const store::ByteSink& sink);

}  // namespace didban::services
