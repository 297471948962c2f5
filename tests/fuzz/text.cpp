#include "checks.hpp"
#include "codes/calendar.hpp"
#include "codes/code.hpp"
#include "util/csv.hpp"

namespace didban::fuzz {
namespace {

void fuzz_code(std::string_view text) {
    static const Standards standards;
    const Code code = parse_code(text, standards);
    const std::optional<Code> again = try_parse_code(code.text, standards);
    require(again && again->text == code.text && again->kind == code.kind,
            "a canonical code reads as itself");
}

void fuzz_time(std::string_view text) {
    const TypedTime typed = parse_time(text);
    require(typed.time <= typed.end, "a day ends after it starts");
    require(parse_rfc3339(to_rfc3339(typed.time)) == typed.time, "a time can be written and read again");
}

void fuzz_csv(std::string_view text) {
    CsvReader reader(text);
    for (std::vector<std::string> cells; reader.next(cells);) {
        const std::string written = csv_record(cells);
        std::vector<std::string> again;
        require(CsvReader(written).next(again) && again == cells, "a record can be written and read again");
    }
}

}  // namespace
}  // namespace didban::fuzz

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    using namespace didban::fuzz;
    for (const auto read : {fuzz_code, fuzz_time, fuzz_csv}) {
        try {
            read(as_text(data, size));
        } catch (const didban::InputError& error) {
            require(didban::is_utf8(error.what()), "refusals are text");
        }
    }
    return 0;
}
