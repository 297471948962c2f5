#include "codes/persian.hpp"

#include "codes/terms.hpp"
#include "layers/reports/report.hpp"

namespace didban::layers {
namespace {

std::string persian_heading(const std::string& name) {
    constexpr std::string_view minutes_ending = "_min";
    if (const Term* column = find_term("column", name)) {
        return column->name.fa;
    }
    if (name.ends_with(minutes_ending)) {
        return term("status", name.substr(0, name.size() - minutes_ending.size())).fa + " (دقیقه)";
    }
    return term("field", name).fa;
}

bool holds_dates(std::string_view column) {
    return column == "day" || column == "month" || column == "start" || column == "end" || column == "time" ||
           column == "received" || column == "inspected" || column == "due";
}

/// Numbers stay numbers, so that a spreadsheet can add them up. Codes stay canonical, so that they can be
/// looked up.
class PersianSink final : public FeatureSink {
public:
    PersianSink(FeatureSink& sink, const Standards& standards) : sink_(sink), standards_(standards) {}

    void begin(const LayerSchema& schema) override {
        fields_ = schema.fields;
        LayerSchema translated = schema;
        translated.name = term("report", schema.name).fa;
        for (Field& field : translated.fields) {
            field.name = persian_heading(field.name);
            if (field.type == FieldType::boolean) {
                field.type = FieldType::text;
            }
        }
        sink_.begin(translated);
    }

    void share(std::span<const Value> values) override {
        shared_count_ = values.size();
        sink_.share(translate(values, 0));
    }

    void add(const Geometry& geometry, std::span<const Value> values) override {
        sink_.add(geometry, translate(values, shared_count_));
    }

    void finish() override { sink_.finish(); }

private:
    std::vector<Value> translate(std::span<const Value> values, std::size_t first_column) const {
        std::vector<Value> translated;
        for (const Value& value : values) {
            const Field& field = fields_.at(first_column + translated.size());
            translated.push_back(is_null(value) ? value : translate(field, value));
        }
        return translated;
    }

    Value translate(const Field& field, const Value& value) const {
        if (field.type == FieldType::boolean || field.name == "state") {
            return term("value", to_text(value)).fa;
        }
        if (field.name == "time_source") {
            return term("time_source", to_text(value)).fa;
        }
        if (holds_dates(field.name)) {
            return persian_digits(to_text(value));
        }
        if (field.name == "scenario") {
            if (const TableRow* row = standards_.row("dispatch-protocol", to_text(value))) {
                const std::string& situation = row->at("situation_fa");
                return row->at("group_fa") + (situation.empty() ? "" : ": " + situation);
            }
        }
        return value;
    }

    FeatureSink& sink_;
    const Standards& standards_;
    std::vector<Field> fields_;
    std::size_t shared_count_ = 0;
};

}  // namespace

Layer in_persian(Layer report) {
    report.read = [read = report.read](const LayerSchema& schema, const LayerContext& context,
                                       const LayerQuery& query, FeatureSink& sink) {
        PersianSink persian(sink, context.standards);
        read(schema, context, query, persian);
    };
    return report;
}

}  // namespace didban::layers
