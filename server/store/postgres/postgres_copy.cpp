#include "store/postgres/postgres_copy.hpp"

#include <bit>

namespace didban::store {
namespace {

/// PostgreSQL counts time from the year 2000.
constexpr std::int64_t first_ms = 946'684'800'000;

void put_big_endian(std::string& bytes, std::int64_t number, int size) {
    for (int place = size - 1; place >= 0; --place) {
        bytes += static_cast<char>(number >> (8 * place));
    }
}

class CopyRow final : public Cursor {
public:
    CopyRow(std::string& rows, std::span<const PostgresType> columns) : rows_(rows), columns_(columns) {
        put_big_endian(rows_, std::ssize(columns), 2);
    }

    void bind(const Parameter& parameter) override {
        const PostgresType type = columns_.front();
        columns_ = columns_.subspan(1);
        std::visit([&](const auto& value) { put(value, type); }, parameter);
    }

    bool next() override { return false; }
    bool is_null(int /*column*/) const override { return true; }
    std::int64_t integer(int /*column*/) const override { return 0; }
    double real(int /*column*/) const override { return 0; }
    std::string_view bytes(int /*column*/) const override { return {}; }
    Value value(int /*column*/) const override { return {}; }

private:
    void put_field(std::int64_t number, int size) {
        put_big_endian(rows_, size, 4);
        put_big_endian(rows_, number, size);
    }

    void put(std::monostate /*null*/, PostgresType /*type*/) { put_big_endian(rows_, -1, 4); }

    void put(Blob blob, PostgresType /*type*/) {
        put_big_endian(rows_, std::ssize(blob.bytes), 4);
        rows_ += blob.bytes;
    }

    void put(std::int64_t number, PostgresType type) {
        switch (type) {
            case PostgresType::boolean: return put_field(number != 0 ? 1 : 0, 1);
            case PostgresType::int4: return put_field(number, 4);
            case PostgresType::int8: return put_field(number, 8);
            case PostgresType::float8: return put(static_cast<double>(number), type);
            default: return put(std::string_view(std::to_string(number)), type);
        }
    }

    void put(double number, PostgresType type) {
        if (type == PostgresType::float8) {
            put_field(std::bit_cast<std::int64_t>(number), 8);
        } else {
            put(std::string_view(fmt::format("{}", number)), type);
        }
    }

    void put(std::string_view text, PostgresType type) {
        if (type == PostgresType::text) {
            put(Blob{as_postgres_text(text)}, type);
        } else if (is_bytes(type)) {
            put(Blob{text}, type);
        } else if (const auto time = type == PostgresType::timestamptz ? parse_rfc3339(text) : std::nullopt) {
            put_field((epoch_ms(*time) - first_ms) * 1000, 8);
        } else {
            fail("the store is damaged: a column of numbers or times holds something else");
        }
    }

    std::string& rows_;
    /// The columns that have not been bound yet.
    std::span<const PostgresType> columns_;
};

}  // namespace

std::unique_ptr<Cursor> start_copy_row(std::string& rows, std::span<const PostgresType> columns) {
    return std::make_unique<CopyRow>(rows, columns);
}

std::string box_for_copy(const Box& box) {
    std::string bytes;
    for (const double edge : {box.east.e7, box.north.e7, box.west.e7, box.south.e7}) {
        put_big_endian(bytes, std::bit_cast<std::int64_t>(edge), 8);
    }
    return bytes;
}

}  // namespace didban::store
