#include "checks.hpp"
#include "services/ingest/shares/roster.hpp"
#include "store/imports/row_packing.hpp"
#include "store/tracks/packing.hpp"
#include "store/tracks/segment_packing.hpp"

namespace didban::fuzz {
namespace {

void read_announcement(std::string_view text) {
    if (const std::optional<services::Announcement> announcement = services::read_announcement(text)) {
        services::Roster roster;
        roster.apply(services::announcement_key(announcement->session), text);
        require(services::Roster::read(roster.write()).entries().size() == roster.entries().size(),
                "a roster can be stored");
    }
}

void read_stored_bytes(char kind, std::string_view bytes) {
    switch (kind) {
        case 's': store::unpack_segment(0, bytes); break;
        case 'a': store::unpack_row<registry::Asset>(bytes); break;
        case 'i': store::unpack_row<store::ImportedIncident>(bytes); break;
        case 'r': store::unpack_row<std::vector<decode::Report>>(bytes); break;
        default:
            for (store::Unpacker journal(bytes); !journal.done();) {
                journal.entry();
            }
    }
}

}  // namespace
}  // namespace didban::fuzz

// An announcement is JSON. Otherwise the first byte says what the other bytes hold.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    using namespace didban::fuzz;
    const std::string_view input = as_text(data, size);
    try {
        if (input.empty() || input.front() == '{') {
            read_announcement(input);
        } else {
            read_stored_bytes(input.front(), input.substr(1));
        }
    } catch (const didban::SystemError& damaged) {
        require(didban::is_utf8(damaged.what()), "errors are safe to log");
    }
    return 0;
}
