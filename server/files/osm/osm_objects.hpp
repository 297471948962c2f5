#pragma once

#include <filesystem>
#include <osmium/io/any_compression.hpp>
#include <osmium/io/pbf_input.hpp>
#include <osmium/io/xml_input.hpp>

namespace didban::files {

/// Calls `take` for each object of those kinds in the file, except the deleted ones.
template <typename Object, typename Take>
void for_each_osm_object(const std::filesystem::path& path, osmium::osm_entity_bits::type kinds, Take take) {
    // The path is made absolute, because libosmium would download a name that looks like a URL.
    osmium::io::Reader reader(std::filesystem::absolute(path).string(), kinds, osmium::io::read_meta::no);
    while (const osmium::memory::Buffer buffer = reader.read()) {
        for (const Object& object : buffer.select<Object>()) {
            if (object.visible()) {
                take(object);
            }
        }
    }
    reader.close();
}

}  // namespace didban::files
