#include "layers/fields.hpp"
#include "layers/filter/narrowing.hpp"
#include "layers/sources.hpp"

#include <map>

namespace didban::layers {
namespace {

using enum FieldType;

class PositionReader {
public:
    PositionReader(const LayerContext& context, const LayerQuery& query, FeatureSink& sink)
        : context_(context), query_(query), sink_(sink) {}

    void take(const fleet::UnitRecord& unit, std::span<const fleet::Fix> fixes) {
        if (unit.id != unit_) {
            unit_ = unit.id;
            shared_ = code_values(unit_code_fields(), unit.code, context_.standards);
            statuses_ = context_.store.history().statuses(unit.id, query_.selection.period);
            next_status_ = 0;
            share({});
        }
        for (const fleet::Fix& fix : fixes) {
            for (; next_status_ < statuses_.size() && statuses_[next_status_].time <= fix.time;
                 ++next_status_) {
                share(statuses_[next_status_]);
            }
            if (query_.all_qualities || !fleet::is_suspect(fix.quality)) {
                values_.clear();
                add_fix_values(fix, values_);
                values_.emplace_back(std::string(fleet::grade_of(fix.quality)));
                values_.push_back(text_or_null(fleet::reason_of(fix.quality)));
                values_.push_back(device_of(fix));
                values_.push_back(fix.clock_ahead_s == 0 ? Value() : Value(fix.sent_time()));
                add_telemetry_values(fix.telemetry, values_);
                if (query_.start) {
                    sink_.identify(fix_id(unit.id, fix));
                }
                sink_.add(fix.position, values_);
            }
        }
    }

private:
    const Value& device_of(const fleet::Fix& fix) {
        const auto [known, is_new] = devices_.try_emplace(fix.source);
        if (is_new && fix.source != 0) {
            known->second = context_.store.history().unit_code(fix.source);
        }
        return known->second;
    }

    void share(const fleet::StatusEntry& entry) {
        shared_.resize(unit_code_fields().size());
        shared_.emplace_back(entry.status);
        shared_.push_back(text_or_null(entry.crew.value_or("")));
        shared_.emplace_back(entry.is_inferred);
        sink_.share(shared_);
    }

    const LayerContext& context_;
    const LayerQuery& query_;
    FeatureSink& sink_;
    fleet::UnitId unit_ = 0;
    std::vector<fleet::StatusEntry> statuses_;
    std::size_t next_status_ = 0;
    std::map<fleet::UnitId, Value> devices_;
    std::vector<Value> shared_;
    std::vector<Value> values_;
};

void read_positions(const LayerSchema& schema, const LayerContext& context, const LayerQuery& query,
                    FeatureSink& sink) {
    sink.begin(schema);
    PositionReader reader(context, query, sink);
    store::Selection selection = fix_selection(context, query);
    narrow_period(query.filter, "time", selection.period);
    context.store.history().for_each_fix(
        selection,
        [&](const fleet::UnitRecord& unit, std::span<const fleet::Fix> fixes) { reader.take(unit, fixes); });
}

}  // namespace

store::Selection fix_selection(const LayerContext& context, const LayerQuery& query) {
    store::Selection selection = selection_from_start(query);
    narrow_place_and_codes(query.filter, selection);
    if (query.device) {
        const std::optional<fleet::UnitId> device = context.store.history().unit_id(*query.device);
        selection.passes = [device](fleet::UnitId unit, const fleet::Fix& fix) {
            return (fix.source != 0 ? fix.source : unit) == device;
        };
    }
    return selection;
}

Layer positions_layer() {
    const std::vector<Field> duty{
        {"status", text, "The unit's status at that time"},
        {"crew", text, "The personnel codes of the crew at that time, separated by ;"},
        {"status_inferred", boolean, "True when that status was worked out from GPS"}};
    const std::vector<Field> quality{
        {"quality", text, "good, corrected, manual or suspect"},
        {"reason", text, "Why the fix is corrected, suspect or out of the unit's track"},
        {"sent_by", text, "The bound device that sent it; null if it came under the unit's own code"},
        {"sent_time", time, "The time as the tracker sent it, if Didban has corrected that"}};
    return {{"positions", "Every fix, a unit at a time and in order of time", GeometryType::point,
             unit_code_fields() + duty + fix_fields() + quality + telemetry_fields()},
            read_positions};
}

}  // namespace didban::layers
