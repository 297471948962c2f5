#include "store/imports/row_packing.hpp"

#include <bit>

#include "util/error.hpp"

namespace didban::store {
namespace {

// Each of these lists the parts of one type, for both packing and unpacking.
auto parts_of(Position& point) {
    return std::tie(point.lat.e7, point.lon.e7);
}

auto parts_of(Box& box) {
    return std::tie(box.south.e7, box.west.e7, box.north.e7, box.east.e7);
}

auto parts_of(std::monostate& /*nothing*/) {
    return std::tie();
}

auto parts_of(Properties::value_type& property) {
    return std::tie(property.first, property.second);
}

auto parts_of(PlacedCode& placed) {
    return std::tie(placed.code, placed.bounds);
}

auto parts_of(IdRange& range) {
    return std::tie(range.first, range.last);
}

auto parts_of(registry::Asset& asset) {
    return std::tie(asset.layer, asset.code, asset.geometry, asset.fields, asset.extra, asset.origin,
                    asset.retired);
}

auto parts_of(registry::Person& person) {
    return std::tie(person.code, person.name, person.named_rank, person.phone, person.retired);
}

auto parts_of(StoredPlace& stored) {
    places::OwnPlace& place = stored.place;
    return std::tie(stored.id, stored.source, place.name, place.other_names, place.kind, place.street,
                    place.house_number, place.position);
}

auto parts_of(decode::Report& report) {
    return std::tie(report.id, report.time, report.position, report.speed_kmh, report.heading,
                    report.altitude_m, report.accuracy_m);
}

auto parts_of(dispatch::Assignment& run) {
    using enum dispatch::Assignment::Step;
    return std::tie(run.id, run.code, run.station, run.destination, run.dispatched, run.steps[en_route],
                    run.steps[on_scene], run.steps[clear], run.steps[released]);
}

auto parts_of(ImportedIncident& imported) {
    dispatch::Incident& incident = imported.incident;
    return std::tie(imported.number, incident.id, incident.call.scenario, incident.call.position,
                    incident.priority, incident.address, incident.called, incident.closed,
                    incident.assignments);
}

template <typename T>
concept WholeNumber = std::is_integral_v<T> || std::is_enum_v<T>;

template <typename T>
concept HasParts = requires(T& value) {
    parts_of(value);
};

class RowPacker {
public:
    /// A number is a zigzag-coded base-128 varint.
    void add(WholeNumber auto value) {
        const auto number = static_cast<std::int64_t>(value);
        auto rest = (static_cast<std::uint64_t>(number) << 1) ^ static_cast<std::uint64_t>(number >> 63);
        for (; rest >= 0x80; rest >>= 7) {
            bytes += static_cast<char>(rest | 0x80);
        }
        bytes += static_cast<char>(rest);
    }

    void add(double number) { add(std::bit_cast<std::int64_t>(number)); }
    void add(Time time) { add(epoch_ms(time)); }

    void add(const std::string& text) {
        add(text.size());
        bytes += text;
    }

    template <typename T>
    void add(const std::optional<T>& value) {
        add(value.has_value());
        if (value) {
            add(*value);
        }
    }

    template <typename T>
    void add(const std::vector<T>& items) {
        add(items.size());
        for (const T& item : items) {
            add(item);
        }
    }

    template <typename... Types>
    void add(const std::variant<Types...>& value) {
        add(value.index());
        std::visit([this](const auto& held) { this->add(held); }, value);
    }

    template <HasParts T>
    void add(const T& value) {
        // The cast only lets parts_of() serve both directions. Nothing is changed.
        std::apply([&](const auto&... parts) { (this->add(parts), ...); }, parts_of(const_cast<T&>(value)));
    }

    std::string bytes;
};

class RowUnpacker {
public:
    explicit RowUnpacker(std::string_view bytes) : rest_(bytes) {}

    template <WholeNumber T>
    void read(T& value) {
        value = static_cast<T>(number());
    }

    void read(double& value) { value = std::bit_cast<double>(number()); }
    void read(Time& time) { time = from_epoch_ms(number()); }
    void read(std::string& text) { text = take(count()); }

    template <typename T>
    void read(std::optional<T>& value) {
        if (number() != 0) {
            read(value.emplace());
        }
    }

    template <typename T>
    void read(std::vector<T>& items) {
        items.resize(count());
        for (T& item : items) {
            read(item);
        }
    }

    template <typename... Types>
    void read(std::variant<Types...>& value) {
        static const std::array<std::variant<Types...>, sizeof...(Types)> empty_values{Types()...};
        const auto index = static_cast<std::size_t>(number());
        expect(index < empty_values.size());
        value = empty_values[index];
        std::visit([this](auto& held) { this->read(held); }, value);
    }

    template <HasParts T>
    void read(T& value) {
        std::apply([&](auto&... parts) { (this->read(parts), ...); }, parts_of(value));
    }

private:
    static void expect(bool is_sound) {
        if (!is_sound) {
            fail("a row of an unfinished import is damaged");
        }
    }

    std::string_view take(std::size_t size) {
        expect(size <= rest_.size());
        return std::exchange(rest_, rest_.substr(size)).substr(0, size);
    }

    std::int64_t number() {
        std::uint64_t coded = 0;
        for (int shift = 0;; shift += 7) {
            expect(shift < 64);
            const auto byte = static_cast<std::uint8_t>(take(1).front());
            coded |= std::uint64_t{byte & 0x7fU} << shift;
            if (byte < 0x80) {
                return static_cast<std::int64_t>((coded >> 1) ^ (0 - (coded & 1)));
            }
        }
    }

    /// Every item takes at least a byte, so a larger count is damage, and must not be allocated.
    std::size_t count() {
        const auto items = static_cast<std::size_t>(number());
        expect(items <= rest_.size());
        return items;
    }

    std::string_view rest_;
};

}  // namespace

template <typename T>
std::string pack_row(const T& value) {
    RowPacker packer;
    packer.add(value);
    return std::move(packer.bytes);
}

template <typename T>
T unpack_row(std::string_view bytes) {
    T value;
    RowUnpacker(bytes).read(value);
    return value;
}

template std::string pack_row(const registry::Asset&);
template std::string pack_row(const registry::Person&);
template std::string pack_row(const StoredPlace&);
template std::string pack_row(const ImportedIncident&);
template std::string pack_row(const IdRange&);
template std::string pack_row(const std::vector<PlacedCode>&);
template std::string pack_row(const std::vector<decode::Report>&);

template registry::Asset unpack_row(std::string_view);
template registry::Person unpack_row(std::string_view);
template StoredPlace unpack_row(std::string_view);
template ImportedIncident unpack_row(std::string_view);
template IdRange unpack_row(std::string_view);
template std::vector<PlacedCode> unpack_row(std::string_view);
template std::vector<decode::Report> unpack_row(std::string_view);

}  // namespace didban::store
