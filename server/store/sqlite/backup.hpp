#pragma once

#include <filesystem>
#include <map>
#include <string>

namespace didban::store {

/// Small files of the data folder, by their paths within it.
using FolderFiles = std::map<std::string, std::string>;

/// Copies a SpatiaLite store as it is at one moment, holding up no writer. The copy is a store itself, with
/// the files in a table of their own.
void copy_store(const std::filesystem::path& store, const std::filesystem::path& copy,
                const FolderFiles& files);

/// Returns the files that copy_store() put in a copy, and drops their table.
FolderFiles take_files(const std::filesystem::path& copy);

/// Copies the write-ahead log into the file. Throws if another program has the store open.
void close_down(const std::filesystem::path& store);

}  // namespace didban::store
