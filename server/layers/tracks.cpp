#include "fleet/position/track.hpp"
#include "geo/geodesy.hpp"
#include "geo/simplify.hpp"
#include "layers/fields.hpp"
#include "layers/sources.hpp"

namespace didban::layers {
namespace {

using enum FieldType;

/// A longer line continues in a new feature, so that neither this program nor a map has to hold all of it in
/// memory.
constexpr std::size_t most_vertices = 50'000;

class TrackReader {
public:
    TrackReader(const LayerContext& context, const LayerQuery& query, FeatureSink& sink)
        : context_(context),
          box_(query.selection.box),
          tolerance_m_(query.tolerance_m),
          is_of_device_(query.device.has_value()),
          sink_(sink) {}

    void take(const fleet::UnitRecord& unit, std::span<const fleet::Fix> fixes) {
        if (unit.id != unit_) {
            end_line();
            unit_ = unit.id;
            sink_.share(code_values(unit_code_fields(), unit.code, context_.standards));
        }
        for (const fleet::Fix& fix : fixes) {
            if (!fleet::is_trusted(fix.quality) &&
                !(is_of_device_ && fix.quality == fleet::Quality::other_device)) {
                continue;
            }
            if (!line_.empty() && !fleet::joins(last_, fix, context_.rules.track_gap)) {
                end_line();
            } else if (line_.size() == most_vertices) {
                end_line();
                extend(last_);
            }
            extend(fix);
        }
    }

    void end_line() {
        if (line_.size() > 1 && (!box_ || crosses(*box_, line_))) {
            const std::array<Value, 4> values{first_.time, last_.time, std::round(distance_m_ * 10) / 10,
                                              static_cast<std::int64_t>(line_.size())};
            sink_.identify(fix_id(unit_, first_));
            sink_.add(tolerance_m_ ? simplified(line_, *tolerance_m_) : line_, values);
        }
        line_.clear();
        odometer_ = {};
        distance_m_ = 0;
    }

private:
    void extend(const fleet::Fix& fix) {
        if (line_.empty()) {
            first_ = fix;
        }
        line_.push_back(fix.position);
        distance_m_ += odometer_.advance(fix);
        last_ = fix;
    }

    const LayerContext& context_;
    const std::optional<Box>& box_;
    std::optional<double> tolerance_m_;
    /// A device's own track also holds the fixes that its unit did not follow.
    bool is_of_device_;
    FeatureSink& sink_;
    fleet::UnitId unit_ = 0;
    Line line_;
    fleet::Fix first_;
    fleet::Fix last_;
    fleet::Odometer odometer_;
    double distance_m_ = 0;
};

void read_tracks(const LayerSchema& schema, const LayerContext& context, const LayerQuery& query,
                 FeatureSink& sink) {
    sink.begin(schema);
    TrackReader reader(context, query, sink);
    context.store.history().for_each_fix_of_passing_units(
        fix_selection(context, query),
        [&](const fleet::UnitRecord& unit, std::span<const fleet::Fix> fixes) { reader.take(unit, fixes); });
    reader.end_line();
}

}  // namespace

Layer tracks_layer() {
    const std::vector<Field> own{
        {"start_time", time, "The time of the first fix"},
        {"end_time", time, "The time of the last fix"},
        {"distance_m", real, "Metres driven, without the wandering of a standing receiver"},
        {"fixes", integer, "The number of fixes, each a vertex unless the line is simplified"}};
    return {{"tracks", "Lines through each unit's trusted fixes, broken at long gaps", GeometryType::line,
             unit_code_fields() + own},
            read_tracks};
}

}  // namespace didban::layers
