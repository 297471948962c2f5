#include "store/repositories/inspections.hpp"

#include "util/json_writer.hpp"

namespace didban::store {
namespace {

constexpr std::string_view inspection_columns =
    "sender_id, code, time_ms, time_source, received_ms, inspector, state, flow_lpm, pressure_bar, remark, "
    "applied";

registry::Inspection read_inspection(const Query& row) {
    Properties findings{{"state", row.text(6)}};
    for (const auto& [name, column] : {std::pair("flow_lpm", 7), {"pressure_bar", 8}}) {
        if (!row.is_null(column)) {
            findings.emplace_back(name, row.real(column));
        }
    }
    return {row.text(0), row.text(1),         row.time(2), row.text(3),         row.time(4),
            row.text(5), std::move(findings), row.text(9), row.integer(10) != 0};
}

}  // namespace

std::optional<registry::Inspection> SqlInspections::find(std::string_view id) {
    Query row = database_.query(
        fmt::format("SELECT {} FROM inspections WHERE sender_id = ?", inspection_columns), id);
    return row.next() ? std::optional(read_inspection(row)) : std::nullopt;
}

void SqlInspections::add(const registry::Inspection& inspection) {
    const Properties& findings = inspection.findings;
    database_.run(fmt::format("INSERT INTO inspections ({}) VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
                              inspection_columns),
                  inspection.id, inspection.code, inspection.time, inspection.time_source,
                  inspection.received, inspection.inspector, lookup(findings, "state"),
                  lookup(findings, "flow_lpm"), lookup(findings, "pressure_bar"), inspection.remark,
                  inspection.applied);
}

void SqlInspections::for_each(const std::vector<std::string>& codes, Period period,
                              const std::function<bool(const registry::Inspection&)>& take) {
    const std::string select = fmt::format(
        "SELECT {} FROM inspections WHERE time_ms BETWEEN ? AND ?{} ORDER BY time_ms DESC, id DESC",
        inspection_columns, codes.empty() ? "" : " AND " + database_.in_json_array("code"));
    Query row = codes.empty() ? database_.scan(select, period.from, period.to)
                              : database_.query(select, period.from, period.to);
    if (!codes.empty()) {
        std::string list;
        JsonWriter json(list);
        json.begin_array();
        for (const std::string& code : codes) {
            json.text(code);
        }
        json.end_array();
        row.bind(list);
    }
    while (row.next()) {
        if (!take(read_inspection(row))) {
            return;
        }
    }
}

std::set<std::string> SqlInspections::inspected_codes() {
    std::set<std::string> codes;
    for (Query row = database_.query("SELECT DISTINCT code FROM inspections"); row.next();) {
        codes.insert(row.text(0));
    }
    return codes;
}

}  // namespace didban::store
