// This file reads the records of Excel 97 to 2003, as [MS-XLS] describes them.
#include <unicode/unistr.h>

#include <bit>
#include <map>

#include "files/readers/sheets/compound_file.hpp"
#include "files/readers/sheets/formats.hpp"
#include "files/readers/sheets/number_formats.hpp"
#include "util/error.hpp"

namespace didban::files {
namespace {

enum class XlsType : std::uint16_t {
    formula = 0x06,
    end = 0x0a,
    date_system = 0x22,
    password = 0x2f,
    continuation = 0x3c,
    sheet_entry = 0x85,
    short_numbers = 0xbd,
    style = 0xe0,
    merged_cells = 0xe5,
    shared_texts = 0xfc,
    shared_text_cell = 0xfd,
    number = 0x203,
    text_cell = 0x204,
    boolean_or_error = 0x205,
    formula_text = 0x207,
    short_number = 0x27e,
    format = 0x41e,
    begin = 0x809
};

/// Reads one record from left to right. A long record comes in several pieces.
class XlsRecord {
public:
    /// Takes the record at the start of `rest`, and removes it from there.
    explicit XlsRecord(std::string_view& rest) : type(static_cast<XlsType>(little_endian(rest, 0, 2))) {
        for (bool has_more = true; has_more;) {
            const std::size_t length = little_endian(rest, 2, 2);
            if (4 + length > rest.size()) {
                refuse_damaged_xls();
            }
            pieces_.push_back(rest.substr(4, length));
            rest.remove_prefix(4 + length);
            has_more =
                rest.size() >= 4 && static_cast<XlsType>(little_endian(rest, 0, 2)) == XlsType::continuation;
        }
    }

    std::size_t left_in_piece() const { return pieces_[piece_].size(); }
    bool is_done() const { return left_in_piece() == 0 && piece_ + 1 == pieces_.size(); }

    std::uint64_t number(std::size_t length) {
        std::uint64_t value = 0;
        for (std::size_t index = 0; index < length; ++index) {
            value |= byte() << (8 * index);
        }
        return value;
    }

    void skip(std::uint64_t length) {
        for (; length > 0; --length) {
            byte();
        }
    }

    /// Reads a text whose length is written in `length_bytes`.
    std::string text(std::size_t length_bytes) {
        const std::uint64_t length = number(length_bytes);
        std::uint64_t flags = byte();
        const std::uint64_t font_changes = (flags & 8U) != 0 ? number(2) : 0;
        const std::uint64_t pronunciation_bytes = (flags & 4U) != 0 ? number(4) : 0;
        icu::UnicodeString letters;
        for (std::uint64_t index = 0; index < length; ++index) {
            // Each new piece says again whether a letter takes one byte or two.
            if (left_in_piece() == 0) {
                flags = byte();
            }
            letters.append(static_cast<char16_t>(number((flags & 1U) + 1)));
        }
        skip(4 * font_changes + pronunciation_bytes);
        std::string utf8;
        return letters.toUTF8String(utf8);
    }

    XlsType type;

private:
    std::uint64_t byte() {
        while (left_in_piece() == 0 && piece_ + 1 < pieces_.size()) {
            ++piece_;
        }
        const std::uint64_t value = little_endian(pieces_[piece_], 0, 1);
        pieces_[piece_].remove_prefix(1);
        return value;
    }

    std::vector<std::string_view> pieces_;
    std::size_t piece_ = 0;
};

/// Reads a number of four bytes: a whole number or the start of a real one, and perhaps in hundredths.
double expand_short_number(std::uint64_t bits) {
    const double number = (bits & 2U) != 0 ? static_cast<std::int32_t>(bits) >> 2
                                           : std::bit_cast<double>((bits & ~std::uint64_t{3}) << 32U);
    return (bits & 1U) != 0 ? number / 100 : number;
}

class XlsReader {
public:
    std::vector<Sheet> read(std::string_view stream) {
        std::string_view rest = stream;
        int depth = 0;
        bool is_first_part = true;
        // The stream is filled up with zeros after the last sheet.
        while (rest.size() >= 4 &&
               (depth > 0 || static_cast<XlsType>(little_endian(rest, 0, 2)) == XlsType::begin)) {
            const std::size_t place = stream.size() - rest.size();
            XlsRecord record(rest);
            if (record.type == XlsType::begin) {
                ++depth;
                begin_part(record, place, depth);
            } else if (record.type == XlsType::end) {
                --depth;
                is_first_part = false;
            } else if (is_first_part) {
                take_shared(record);
            } else if (depth == 1) {
                // Anything deeper belongs to a chart on the sheet.
                take_cells(record);
            }
        }
        if (depth > 0 || !entries_.empty()) {
            refuse_damaged_xls();
        }
        return workbook_.finish();
    }

private:
    void begin_part(XlsRecord& record, std::size_t place, int depth) {
        constexpr std::uint64_t excel_97 = 0x600;
        if (place == 0 && record.number(2) != excel_97) {
            refuse("this is the format of Excel 95 or older; save it as .xlsx");
        }
        if (place > 0 && depth == 1) {
            const auto entry = entries_.extract(place);
            workbook_.start_sheet(entry ? entry.mapped().first : "", !entry || entry.mapped().second);
        }
    }

    void take_shared(XlsRecord& record) {
        if (record.type == XlsType::password) {
            refuse("it has a password; save it without one");
        } else if (record.type == XlsType::date_system && record.number(2) == 1) {
            formats_.count_from_1904();
        } else if (record.type == XlsType::format) {
            const std::uint64_t format = record.number(2);
            formats_.define(format, record.text(2));
        } else if (record.type == XlsType::style) {
            record.skip(2);
            formats_.add_style(record.number(2));
        } else if (record.type == XlsType::sheet_entry) {
            const std::uint64_t place = record.number(4);
            const bool is_hidden = (record.number(2) & 3U) != 0;
            entries_[place] = {record.text(1), is_hidden};
        } else if (record.type == XlsType::shared_texts) {
            record.skip(4);
            for (std::uint64_t left = record.number(4); left > 0 && !record.is_done(); --left) {
                texts_.push_back(record.text(2));
            }
        }
    }

    void take_cells(XlsRecord& record) {
        using enum XlsType;
        switch (record.type) {
            case merged_cells: return take_merges(record);
            case formula_text: return workbook_.set(row_, column_, record.text(2));
            case formula:
            case short_numbers:
            case shared_text_cell:
            case number:
            case text_cell:
            case boolean_or_error:
            case short_number: break;
            default: return;
        }
        row_ = record.number(2) + 1;
        column_ = record.number(2);
        workbook_.set(row_, column_, cell_text(record));
        while (record.type == short_numbers && record.left_in_piece() > 2) {
            workbook_.set(row_, ++column_, cell_text(record));
        }
    }

    void take_merges(XlsRecord& record) {
        for (std::uint64_t left = record.number(2); left > 0; --left) {
            workbook_.merge({record.number(2) + 1, record.number(2) + 1, record.number(2), record.number(2)});
        }
    }

    std::string cell_text(XlsRecord& record) const {
        const std::uint64_t style = record.number(2);
        if (record.type == XlsType::shared_text_cell) {
            const std::uint64_t index = record.number(4);
            if (index >= texts_.size()) {
                refuse_damaged_xls();
            }
            return texts_[index];
        }
        if (record.type == XlsType::text_cell) {
            return record.text(2);
        }
        if (record.type == XlsType::boolean_or_error) {
            const std::uint64_t value = record.number(1);
            return record.number(1) == 0 ? std::to_string(value) : "#N/A";
        }
        if (record.type == XlsType::short_number || record.type == XlsType::short_numbers) {
            return formats_.text_of(expand_short_number(record.number(4)), style);
        }
        const std::uint64_t bits = record.number(8);
        if (record.type == XlsType::number || bits >> 48U != 0xffff) {
            return formats_.text_of(std::bit_cast<double>(bits), style);
        }
        // A formula's result may also be a boolean, an error, or a text, which is in the next record.
        switch (bits & 0xffU) {
            case 1: return std::to_string(bits >> 16U & 1U);
            case 2: return "#N/A";
            default: return "";
        }
    }

    Workbook workbook_;
    NumberFormats formats_;
    std::vector<std::string> texts_;
    /// The name of each sheet that is still to come and whether it is hidden, by its place in the stream.
    std::map<std::size_t, std::pair<std::string, bool>> entries_;
    std::size_t row_ = 0;
    std::size_t column_ = 0;
};

}  // namespace

std::vector<Sheet> read_xls_records(std::string_view stream) {
    return XlsReader().read(stream);
}

std::vector<Sheet> read_xls_sheets(std::string_view bytes) {
    for (const std::string_view name : {"Workbook", "Book"}) {
        if (const std::optional<std::string> stream = read_compound_stream(bytes, name)) {
            return read_xls_records(*stream);
        }
    }
    if (read_compound_stream(bytes, "EncryptedPackage")) {
        refuse("it has a password; save it without one");
    }
    refuse("it is an Office file, but not a workbook");
}

}  // namespace didban::files
