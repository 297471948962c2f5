#include "store/repositories/incident_search.hpp"

#include <map>

#include "codes/persian.hpp"
#include "dispatch/protocol.hpp"
#include "geo/geodesy.hpp"
#include "store/imports/staged_imports.hpp"
#include "store/repositories/rows.hpp"
#include "util/text.hpp"

namespace didban::store {
namespace {

/// Neither database can fold Persian text, so the words are looked for here, in this many incidents at a
/// time.
constexpr std::size_t incidents_a_read = 1000;

struct Candidate {
    std::int64_t id = 0;
    Time called;
    Position position;
    /// The search keys of its texts, one on a line.
    std::string keys;
};

class IncidentSearch {
public:
    IncidentSearch(Database& database, const dispatch::IncidentFilter& filter, const Standards& standards)
        : database_(database), filter_(filter), standards_(standards) {}

    std::vector<std::int64_t> run() {
        std::vector<std::int64_t> found;
        const std::size_t count = filter_.words.empty() ? 2 * filter_.limit : incidents_a_read;
        for (std::int64_t after = filter_.after; found.size() < filter_.limit;) {
            std::vector<Candidate> candidates = read_candidates(after, count);
            if (filter_.searches_call_record && !filter_.words.empty() && !candidates.empty()) {
                add_call_records(candidates);
            }
            for (const Candidate& candidate : candidates) {
                if (found.size() < filter_.limit && matches(candidate)) {
                    found.push_back(candidate.id);
                }
            }
            if (candidates.size() < count) {
                break;
            }
            after = candidates.back().id;
        }
        return found;
    }

private:
    Query select(std::int64_t after, std::size_t count) {
        std::string sql =
            "SELECT id, called_ms, lat_e7, lon_e7, scenario, address, note FROM incidents WHERE TRUE";
        std::vector<Value> parameters;
        const auto require = [&](std::string_view condition, std::initializer_list<Value> values) {
            sql += fmt::format(" AND {}", condition);
            parameters.insert(parameters.end(), values);
        };
        if (filter_.state == dispatch::IncidentFilter::State::open) {
            require("id IN (SELECT id FROM incidents WHERE closed_ms IS NULL)", {});
        } else if (filter_.state == dispatch::IncidentFilter::State::closed) {
            require("closed_ms IS NOT NULL", {});
        }
        if (import_) {
            // A search must not wait for an import, so it leaves out what the import has added so far.
            require("(id <= ? OR NOT EXISTS (SELECT 1 FROM imported_incidents WHERE incident = id))",
                    {whole_number(import_->subject).value_or(0)});
        }
        if (filter_.period) {
            require("called_ms BETWEEN ? AND ?",
                    {epoch_ms(filter_.period->from), epoch_ms(filter_.period->to)});
        }
        if (!filter_.number.empty()) {
            require("(id = ? OR id IN (SELECT incident FROM imported_incidents WHERE number = ?))",
                    {whole_number(filter_.number).value_or(0), filter_.number});
        }
        if (!filter_.unit.empty()) {
            require("id IN (SELECT incident FROM assignments WHERE code = ?)", {filter_.unit});
        }
        if (!filter_.scenario.empty()) {
            require("scenario = ?", {filter_.scenario});
        }
        if (!filter_.outcome.empty()) {
            require("outcome = ?", {filter_.outcome});
        }
        if (filter_.near) {
            const Box box = box_around(*filter_.near, filter_.radius_m);
            require("lat_e7 BETWEEN ? AND ? AND lon_e7 BETWEEN ? AND ?",
                    {std::int64_t{box.south.e7}, std::int64_t{box.north.e7}, std::int64_t{box.west.e7},
                     std::int64_t{box.east.e7}});
        }
        if (after != 0) {
            const std::int64_t called_ms =
                database_.integer("SELECT called_ms FROM incidents WHERE id = ?", after);
            require("called_ms <= ? AND (called_ms < ? OR id < ?)", {called_ms, called_ms, after});
        }
        Query rows = database_.query(sql + " ORDER BY called_ms DESC, id DESC LIMIT ?");
        for (const Value& parameter : parameters) {
            rows.bind(parameter);
        }
        rows.bind(count);
        return rows;
    }

    std::vector<Candidate> read_candidates(std::int64_t after, std::size_t count) {
        return all_rows(select(after, count), [&](const Query& row) {
            Candidate candidate{row.integer(0), row.time(1), read_position(row, 2)};
            if (!filter_.words.empty()) {
                candidate.keys = title_keys(row.text(4)) + "\n" + search_key(row.bytes(5)) + "\n" +
                                 search_key(row.bytes(6));
            }
            return candidate;
        });
    }

    const std::string& title_keys(const std::string& scenario) {
        const auto [known, is_new] = title_keys_.try_emplace(scenario);
        if (is_new) {
            const Bilingual title = dispatch::scenario_title(scenario, standards_);
            known->second = search_key(title.fa) + "\n" + search_key(title.en);
        }
        return known->second;
    }

    void add_call_records(std::vector<Candidate>& candidates) {
        std::map<std::int64_t, Candidate*> by_id;
        for (Candidate& candidate : candidates) {
            by_id[candidate.id] = &candidate;
        }
        Query row = database_.query(
            "SELECT incident, body, '' FROM incidents JOIN incident_notes ON incident = incidents.id WHERE "
            "called_ms BETWEEN ?1 AND ?2 "
            "UNION ALL SELECT incident, name, phone FROM incidents JOIN incident_callers ON incident = "
            "incidents.id WHERE called_ms BETWEEN ?1 AND ?2",
            candidates.back().called, candidates.front().called);
        while (row.next()) {
            if (const auto found = by_id.find(row.integer(0)); found != by_id.end()) {
                found->second->keys += "\n" + search_key(row.bytes(1)) + "\n" + search_key(row.bytes(2));
            }
        }
    }

    bool matches(const Candidate& candidate) const {
        if (filter_.near && distance_m(*filter_.near, candidate.position) > filter_.radius_m) {
            return false;
        }
        return std::ranges::all_of(filter_.words, [&](const std::string& word) {
            return candidate.keys.find(word) != std::string::npos || whole_number(word) == candidate.id;
        });
    }

    Database& database_;
    const dispatch::IncidentFilter& filter_;
    const Standards& standards_;
    std::optional<StagedImport> import_ = StagedImports(database_).committed("incidents");
    std::map<std::string, std::string> title_keys_;
};

}  // namespace

std::vector<std::int64_t> search_incident_ids(Database& database, const dispatch::IncidentFilter& filter,
                                              const Standards& standards) {
    return IncidentSearch(database, filter, standards).run();
}

}  // namespace didban::store
