#include "places/index/packing.hpp"

namespace didban::places {
namespace {

constexpr std::uint64_t packing_version = 1;

class PlaceWriter {
public:
    void number(std::uint64_t value) {
        for (; value >= 0x80; value >>= 7) {
            bytes_ += static_cast<char>(value | 0x80);
        }
        bytes_ += static_cast<char>(value);
    }

    void text(std::string_view value) {
        number(value.size());
        bytes_ += value;
    }

    void position(Position point) {
        difference(std::int64_t{point.lat.e7} - last_.lat.e7);
        difference(std::int64_t{point.lon.e7} - last_.lon.e7);
        last_ = point;
    }

    std::string take() { return std::move(bytes_); }

private:
    void difference(std::int64_t value) { number(value < 0 ? -2 * value - 1 : 2 * value); }

    std::string bytes_;
    Position last_;
};

class PlaceReader {
public:
    explicit PlaceReader(std::string_view bytes) : rest_(bytes) {}

    static void require(bool is_sound) {
        if (!is_sound) {
            fail("the stored index of places is damaged; import its file again");
        }
    }

    std::uint64_t number(std::uint64_t least, std::uint64_t most) {
        std::uint64_t value = 0;
        for (int shift = 0;; shift += 7) {
            require(!rest_.empty() && shift < 63);
            const auto byte = static_cast<unsigned char>(rest_.front());
            rest_.remove_prefix(1);
            value |= std::uint64_t{byte & 0x7fU} << shift;
            if (byte < 0x80) {
                require(least <= value && value <= most);
                return value;
            }
        }
    }

    /// Every item takes at least a byte, so a damaged count cannot ask for much memory.
    std::size_t count(std::size_t least) {
        const std::size_t items = number(least, rest_.size());
        require(items <= rest_.size());
        return items;
    }

    std::string text() {
        const std::size_t size = count(0);
        std::string value(rest_.substr(0, size));
        rest_.remove_prefix(size);
        return value;
    }

    Position position() {
        last_.lat.e7 = coordinate(last_.lat.e7, 900'000'000);
        last_.lon.e7 = coordinate(last_.lon.e7, 1'800'000'000);
        return last_;
    }

    bool is_done() const { return rest_.empty(); }

private:
    std::int32_t coordinate(std::int64_t previous, std::int64_t limit) {
        const auto coded = static_cast<std::int64_t>(number(0, 4 * limit));
        const std::int64_t value = previous + (coded % 2 == 1 ? -(coded + 1) / 2 : coded / 2);
        require(std::abs(value) <= limit);
        return static_cast<std::int32_t>(value);
    }

    std::string_view rest_;
    Position last_;
};

Place read_place(PlaceReader& reader) {
    Place place;
    place.kind = static_cast<Kind>(reader.number(0, static_cast<std::uint64_t>(Kind::landmark)));
    place.importance = static_cast<std::uint8_t>(reader.number(0, 100));
    place.radius_m = static_cast<std::uint32_t>(reader.number(0, UINT32_MAX));
    place.names.resize(reader.count(1));
    for (std::string& name : place.names) {
        name = reader.text();
    }
    place.lines.resize(reader.count(1));
    for (Line& line : place.lines) {
        line.resize(reader.count(1));
        for (Position& point : line) {
            point = reader.position();
        }
    }
    place.houses.resize(reader.count(0));
    for (House& house : place.houses) {
        house.number = reader.text();
        house.position = reader.position();
    }
    return place;
}

}  // namespace

std::string pack(const std::vector<Place>& places) {
    PlaceWriter writer;
    writer.number(packing_version);
    writer.number(places.size());
    for (const Place& place : places) {
        writer.number(static_cast<std::uint64_t>(place.kind));
        writer.number(place.importance);
        writer.number(place.radius_m);
        writer.number(place.names.size());
        for (const std::string& name : place.names) {
            writer.text(name);
        }
        writer.number(place.lines.size());
        for (const Line& line : place.lines) {
            writer.number(line.size());
            for (const Position point : line) {
                writer.position(point);
            }
        }
        writer.number(place.houses.size());
        for (const House& house : place.houses) {
            writer.text(house.number);
            writer.position(house.position);
        }
    }
    return writer.take();
}

std::vector<Place> unpack_places(std::string_view bytes) {
    PlaceReader reader(bytes);
    reader.number(packing_version, packing_version);
    std::vector<Place> places;
    for (std::size_t left = reader.count(0); left > 0; --left) {
        places.push_back(read_place(reader));
    }
    PlaceReader::require(reader.is_done());
    return places;
}

}  // namespace didban::places
