#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

namespace didban::files {

using TakeBytes = std::function<void(std::string_view)>;

/// A zip archive that is read in place. Nothing is unpacked to the disk.
class Archive {
public:
    /// Throws InputError if it is no archive, says that it unpacks to more than `most_bytes`, or has a name
    /// that leads out of it.
    Archive(const std::filesystem::path& path, std::uint64_t most_bytes);

    /// Returns the paths of the files in it.
    const std::vector<std::string>& members() const { return members_; }
    bool has(std::string_view member) const;

    /// Returns the name by which GDAL opens a member.
    std::string path_of(std::string_view member) const;

    /// Passes a member's bytes to `take`, piece by piece. An archive can understate its sizes, so this throws
    /// InputError once all that was read is over the limit.
    void read(std::string_view member, const TakeBytes& take);

private:
    std::string root_;
    std::vector<std::string> members_;
    std::uint64_t most_bytes_;
    std::uint64_t read_bytes_ = 0;
};

/// Returns the first bytes of a file that GDAL can name, or an empty text if it cannot be read.
std::string read_start(const std::string& path, std::size_t most_bytes);

}  // namespace didban::files
