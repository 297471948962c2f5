#pragma once

#include "store/tracks/segment_table.hpp"

namespace didban::store {

/// How a unit's sealed history ends. Knowing it spares reading it before each append.
struct Tail {
    /// Empty for no history.
    std::optional<Time> end;
    std::optional<fleet::Fix> last_trusted;
    /// Its last segment is long enough to be left as it is.
    bool is_full = true;
};

/// Puts fixes into segments, and takes them out.
class Segments : public SegmentTable {
public:
    using SegmentTable::SegmentTable;

    /// Stores ordered fixes, replacing earlier versions of them. `tail` is kept up to date, or left empty for
    /// not known.
    void merge(Track track, const std::vector<fleet::Fix>& fixes, std::optional<Tail>& tail);

    /// Takes out the fixes of a period within one UTC day that `leaves` accepts, and returns them.
    std::vector<fleet::Fix> extract(Track track, Period period,
                                    const std::function<bool(const fleet::Fix&)>& leaves,
                                    std::optional<Tail>& tail);

private:
    struct Stretch;

    Tail read_tail(Track track);
    Stretch open_stretch(Track track, Period period, bool appending);
    Tail rewrite(Track track, const Stretch& stretch);
};

}  // namespace didban::store
