#include "services/maintenance/zip_file.hpp"

#include <archive.h>
#include <archive_entry.h>

#include <array>
#include <cstring>
#include <fstream>
#include <optional>

#include "util/error.hpp"
#include "util/text.hpp"

namespace didban::services {
namespace {

class ZipReader {
public:
    explicit ZipReader(const std::filesystem::path& path) : archive_(archive_read_new(), archive_read_free) {
        // This reader needs the list at the end of the file, so it never accepts a part of one.
        archive_read_support_format_zip_seekable(archive_.get());
        if (archive_read_open_filename(archive_.get(), path.c_str(), block_bytes) != ARCHIVE_OK) {
            throw InputError("it is cut short or cannot be read");
        }
    }

    /// Moves to the next entry, and returns its name.
    std::optional<std::string> next() {
        archive_entry* entry = nullptr;
        const int result = archive_read_next_header(archive_.get(), &entry);
        if (result == ARCHIVE_EOF) {
            return std::nullopt;
        }
        if (result != ARCHIVE_OK || archive_entry_pathname(entry) == nullptr) {
            throw InputError("its list of contents is damaged");
        }
        name_ = archive_entry_pathname(entry);
        return name_;
    }

    void read(const store::ByteSink& sink) {
        std::vector<char> block(block_bytes);
        while (const la_ssize_t size = archive_read_data(archive_.get(), block.data(), block.size())) {
            if (size < 0) {
                refuse("its part {} is damaged", printable(name_));
            }
            sink({block.data(), static_cast<std::size_t>(size)});
        }
    }

private:
    static constexpr std::size_t block_bytes = std::size_t{256} << 10;

    std::shared_ptr<archive> archive_;
    std::string name_;
};

}  // namespace

ZipWriter::ZipWriter(const std::filesystem::path& path, std::string name)
    : name_(std::move(name)), archive_(archive_write_new(), archive_write_free) {
    archive_write_set_format_zip(archive_.get());
    archive_write_zip_set_compression_store(archive_.get());
    expect(archive_write_open_filename(archive_.get(), path.c_str()) == ARCHIVE_OK);
}

void ZipWriter::add(const std::string& entry, const store::ByteSource& source) {
    const std::shared_ptr<archive_entry> header(archive_entry_new(), archive_entry_free);
    archive_entry_set_pathname(header.get(), entry.c_str());
    archive_entry_set_mode(header.get(), AE_IFREG | 0600);
    archive_entry_set_mtime(header.get(), std::time(nullptr), 0);
    expect(archive_write_header(archive_.get(), header.get()) == ARCHIVE_OK);
    source([&](std::string_view bytes) {
        expect(archive_write_data(archive_.get(), bytes.data(), bytes.size()) == std::ssize(bytes));
    });
    expect(archive_write_finish_entry(archive_.get()) == ARCHIVE_OK);
}

void ZipWriter::finish() {
    expect(archive_write_close(archive_.get()) == ARCHIVE_OK);
}

void ZipWriter::expect(bool is_written) const {
    if (!is_written) {
        fail("cannot write {}: {}", name_, std::strerror(archive_errno(archive_.get())));
    }
}

bool is_zip_file(const std::filesystem::path& path) {
    std::array<char, 4> start{};
    std::ifstream(path, std::ios::binary).read(start.data(), start.size());
    return std::string_view(start.data(), start.size()) == "PK\3\4";
}

std::vector<std::string> verify_zip(const std::filesystem::path& path) {
    std::vector<std::string> names;
    ZipReader reader(path);
    while (const std::optional<std::string> name = reader.next()) {
        reader.read([](std::string_view /*bytes*/) {});
        names.push_back(*name);
    }
    return names;
}

void read_zip_entry(const std::filesystem::path& path, const std::string& entry,
                    const store::ByteSink& sink) {
    ZipReader reader(path);
    while (const std::optional<std::string> name = reader.next()) {
        if (*name == entry) {
            reader.read(sink);
            return;
        }
    }
    refuse("it has no part {}", printable(entry));
}

}  // namespace didban::services
