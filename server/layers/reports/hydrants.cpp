#include <map>

#include "layers/fields.hpp"
#include "layers/inspections.hpp"
#include "layers/reports/columns.hpp"
#include "layers/reports/report.hpp"

namespace didban::layers {
namespace {

using enum FieldType;

struct HydrantCounts {
    std::int64_t all = 0;
    std::int64_t in_service = 0;
    std::int64_t out_of_service = 0;
    std::int64_t overdue = 0;
    std::int64_t never_inspected = 0;

    void add(const registry::Asset& hydrant, bool is_overdue) {
        const std::string state = to_text(lookup(hydrant.fields, "state"));
        ++all;
        in_service += state == "in_service" ? 1 : 0;
        out_of_service += state == "out_of_service" ? 1 : 0;
        overdue += is_overdue ? 1 : 0;
        never_inspected += registry::last_inspected(hydrant) ? 0 : 1;
    }
};

Value clock_or_null(std::optional<Time> when, bool jalali) {
    return when ? Value(clock_text(*when, jalali)) : Value();
}

}  // namespace

Layer hydrant_report(const std::vector<CodeKind>& levels, Duration inspection_interval) {
    const std::vector<Field> figures{{"hydrants", integer},       {"in_service", integer},
                                     {"out_of_service", integer}, {"state_unknown", integer},
                                     {"overdue", integer},        {"never_inspected", integer}};
    const auto read = [=](const LayerSchema& schema, const LayerContext& context, const LayerQuery& query,
                          FeatureSink& sink) {
        std::map<std::vector<std::string>, HydrantCounts> table;
        // Reading a code is slow, so it is done once for each municipality.
        std::map<std::string, HydrantCounts*> by_municipality;
        for_each_hydrant(context, query.selection, [&](const registry::Asset& hydrant) {
            HydrantCounts*& counts = by_municipality[hydrant.code.substr(0, hydrant.code.find('#'))];
            if (counts == nullptr) {
                counts = &table[command_texts(levels, hydrant.code, "", context.standards)];
            }
            counts->add(hydrant, registry::is_overdue(hydrant, inspection_interval, context.now));
        });
        sink.begin(schema);
        for (const auto& [key, counts] : table) {
            std::vector<Value> values;
            std::ranges::transform(key, std::back_inserter(values), text_or_null);
            values.insert(values.end(), {counts.all, counts.in_service, counts.out_of_service,
                                         counts.all - counts.in_service - counts.out_of_service,
                                         counts.overdue, counts.never_inspected});
            sink.add({}, values);
        }
    };
    return {{"hydrants", "", GeometryType::none, command_fields(levels) + figures},
            read,
            registry::AssetLayer::hydrants};
}

Layer overdue_report(Duration inspection_interval, bool jalali) {
    const std::vector<Field> fields{{"code"},
                                    {"name"},
                                    {"address"},
                                    {"state"},
                                    {"inspected"},
                                    {"due"},
                                    {"days_overdue", integer},
                                    {"lat", real},
                                    {"lon", real}};
    const auto read = [=](const LayerSchema& schema, const LayerContext& context, const LayerQuery& query,
                          FeatureSink& sink) {
        sink.begin(schema);
        for (const registry::Asset& hydrant :
             overdue_hydrants(context, query.selection, inspection_interval)) {
            const std::optional<Time> inspected = registry::last_inspected(hydrant);
            std::vector<Value> values{hydrant.code, lookup(hydrant.fields, "name"),
                                      lookup(hydrant.fields, "address"), lookup(hydrant.fields, "state"),
                                      clock_or_null(inspected, jalali)};
            if (inspected) {
                const Time due = *inspected + inspection_interval;
                values.emplace_back(clock_text(due, jalali));
                values.emplace_back(std::int64_t{(context.now - due) / std::chrono::days(1)});
            } else {
                values.resize(values.size() + 2);
            }
            const Position place = std::get<Position>(hydrant.geometry);
            values.insert(values.end(), {place.lat.degrees(), place.lon.degrees()});
            sink.add({}, values);
        }
    };
    return {{"overdue", "", GeometryType::none, fields}, read, registry::AssetLayer::hydrants};
}

Layer inspection_report(bool jalali) {
    const std::vector<Field> fields{{"code"},           {"time"},
                                    {"inspector"},      {"state"},
                                    {"flow_lpm", real}, {"pressure_bar", real},
                                    {"remark"},         {"received"},
                                    {"time_source"},    {"applied", boolean}};
    const auto read = [=](const LayerSchema& schema, const LayerContext& context, const LayerQuery& query,
                          FeatureSink& sink) {
        sink.begin(schema);
        for_each_inspection(context, query.selection, [&](const registry::Inspection& inspection) {
            const Properties properties = inspection.properties();
            std::vector<Value> values;
            for (const Field& field : schema.fields) {
                const Value& value = lookup(properties, field.name);
                const auto* when = std::get_if<Time>(&value);
                values.push_back(when != nullptr ? Value(clock_text(*when, jalali)) : value);
            }
            sink.add({}, values);
            return true;
        });
    };
    return {{"inspections", "", GeometryType::none, fields}, read, registry::AssetLayer::hydrants};
}

}  // namespace didban::layers
