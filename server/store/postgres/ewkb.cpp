#include "store/postgres/ewkb.hpp"

#include <bit>
#include <cstring>

namespace didban::store {
namespace {

static_assert(std::endian::native == std::endian::little);

enum Shape : std::uint32_t {
    point = 1,
    line = 2,
    polygon = 3,
    lines = 5,
    polygons = 6,
    has_system = 0x2000'0000
};

class Writer {
public:
    explicit Writer(Shape shape) { begin(shape | has_system).put<std::uint32_t>(4326); }

    Writer& begin(std::uint32_t shape) { return put('\1').put(shape); }
    Writer& count(std::size_t size) { return put(static_cast<std::uint32_t>(size)); }
    Writer& add(Position position) { return put(position.lon.degrees()).put(position.lat.degrees()); }

    void add(const Line& points) {
        count(points.size());
        for (const Position position : points) {
            add(position);
        }
    }

    std::string bytes;

private:
    template <typename Number>
    Writer& put(Number number) {
        bytes.append(reinterpret_cast<const char*>(&number), sizeof number);
        return *this;
    }
};

class Reader {
public:
    explicit Reader(std::string_view bytes) : rest_(bytes) {}

    std::uint32_t shape() {
        take<char>();
        const auto kind = take<std::uint32_t>();
        if ((kind & has_system) != 0) {
            take<std::uint32_t>();
        }
        return kind & ~has_system;
    }

    Position position() {
        const Longitude lon = Longitude::degrees(take<double>());
        return {Latitude::degrees(take<double>()), lon};
    }

    template <typename Read>
    auto list(Read read) {
        std::vector<decltype(read())> items;
        for (auto left = take<std::uint32_t>(); left > 0; --left) {
            items.push_back(read());
        }
        return items;
    }

private:
    template <typename Number>
    Number take() {
        Number number{};
        if (rest_.size() < sizeof number) {
            fail("the store is damaged: a geometry is cut short");
        }
        rest_.copy(reinterpret_cast<char*>(&number), sizeof number);
        rest_.remove_prefix(sizeof number);
        return number;
    }

    std::string_view rest_;
};

}  // namespace

std::string to_ewkb(const Geometry& geometry) {
    if (const auto* position = std::get_if<Position>(&geometry)) {
        return Writer(point).add(*position).bytes;
    }
    const auto* area = std::get_if<MultiPolygon>(&geometry);
    if (area == nullptr || area->empty()) {
        return {};
    }
    Writer writer(polygons);
    writer.count(area->size());
    for (const Polygon& rings : *area) {
        writer.begin(polygon).count(rings.size());
        for (const Line& ring : rings) {
            writer.add(ring);
        }
    }
    return std::move(writer.bytes);
}

std::string lines_to_ewkb(const std::vector<Line>& parts) {
    Writer writer(lines);
    writer.count(parts.size());
    std::size_t size = writer.bytes.size();
    for (const Line& part : parts) {
        size += 16 * (part.size() + 1);
    }
    writer.bytes.reserve(size);
    for (const Line& part : parts) {
        writer.begin(line).add(part);
    }
    return parts.empty() ? std::string() : std::move(writer.bytes);
}

Geometry from_ewkb(std::string_view bytes) {
    Reader reader(bytes);
    if (bytes.empty() || reader.shape() == point) {
        return bytes.empty() ? Geometry() : reader.position();
    }
    return reader.list([&] {
        reader.shape();
        return reader.list([&] { return reader.list([&] { return reader.position(); }); });
    });
}

std::string to_hex(std::string_view bytes) {
    constexpr std::string_view digits = "0123456789abcdef";
    std::string hex;
    hex.reserve(2 * bytes.size());
    for (const char byte : bytes) {
        hex += digits[static_cast<unsigned char>(byte) / 16];
        hex += digits[static_cast<unsigned char>(byte) % 16];
    }
    return hex;
}

std::string from_hex(std::string_view hex) {
    const auto digit = [](char letter) { return (letter & 15) + (letter > '9' ? 9 : 0); };
    std::string bytes(hex.size() / 2, '\0');
    for (std::size_t place = 0; place < bytes.size(); ++place) {
        bytes[place] = static_cast<char>(digit(hex[2 * place]) << 4 | digit(hex[2 * place + 1]));
    }
    return bytes;
}

}  // namespace didban::store
