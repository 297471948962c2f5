#include "fleet/unit_directory.hpp"

#include "fleet/too_many_identifiers.hpp"
#include "util/text.hpp"

namespace didban::fleet {

Mobility mobility_of(const UnitRecord& unit, const std::optional<Code>& code) {
    std::vector<std::string_view> words = split(unit.roles, ';');
    const auto part = [&](std::string_view name) { return code ? to_text(lookup(code->parts, name)) : ""; };
    const std::string type = part("unit_type");
    words.emplace_back(type);
    const auto says = [&](std::string_view word) { return std::ranges::find(words, word) != words.end(); };
    const bool is_fire_aircraft =
        code && code->kind == CodeKind::fire_vehicle && (part("class") == "000" || part("class") == "001");
    if (says("aircraft") || is_fire_aircraft || part("mmsi_type") == "sar_aircraft") {
        return Mobility::air;
    }
    if (says("boat") || (code && code->kind == CodeKind::mmsi)) {
        return Mobility::water;
    }
    return code ? Mobility::ground : Mobility::unknown;
}

std::string home_station(const UnitRecord& unit, const std::optional<Code>& code) {
    const bool has_base =
        code && code->kind == CodeKind::ems_unit && lookup(code->parts, "base") != Value(std::int64_t{0});
    return unit.station.empty() && has_base ? unit.code.substr(0, unit.code.size() - 1) : unit.station;
}

Unit* Sender::bound_at(Time time) const {
    for (const auto& [period, unit] : bindings) {
        if (period.contains(time)) {
            return unit;
        }
    }
    return nullptr;
}

UnitDirectory::UnitDirectory(FleetRepository& repository, const std::vector<registry::Binding>& bindings,
                             const Standards& standards, const Rules& rules)
    : repository_(repository), standards_(standards), rules_(rules) {
    for (const UnitRecord& record : repository.units()) {
        add(record);
    }
    for (const registry::Binding& binding : bindings) {
        by_key(binding.device).bindings.emplace_back(binding.period, by_key(binding.unit).own);
    }
    for (Unit& unit : units_) {
        if (repository.last_position(unit.id).is_known()) {
            count_as_tracked(by_key(unit.code));
        }
    }
    has_reached_limit_ = false;
}

Unit& UnitDirectory::add(const UnitRecord& record) {
    const std::optional<Code> code = registry::identify(record.code, standards_).code;
    Unit& unit = units_.emplace_back(Unit{record, mobility_of(record, code)});
    unit.station = home_station(record, code);
    by_id_[unit.id] = &unit;
    Sender& sender = by_key(unit.code);
    sender.own = &unit;
    sender.is_code = code.has_value();
    return unit;
}

void UnitDirectory::update(const UnitRecord& record) {
    const auto known = by_id_.find(record.id);
    if (known != by_id_.end()) {
        known->second->conditions = record.conditions;
    } else {
        count_as_tracked(by_key(add(record).code));
    }
}

Sender& UnitDirectory::by_key(const std::string& key) {
    const auto [place, is_new] = senders_.try_emplace(key);
    if (is_new) {
        place->second.key = key;
        if (const auto offset = rules_.clock_offsets.find(key); offset != rules_.clock_offsets.end()) {
            place->second.clock_offset = offset->second;
        }
    }
    return place->second;
}

bool UnitDirectory::needs_place(const Sender& sender) {
    return !sender.is_counted && sender.bindings.empty() &&
           (sender.own == nullptr || !sender.own->registered);
}

bool UnitDirectory::is_full(bool of_codes) const {
    return static_cast<double>(of_codes ? unregistered_codes_ : unregistered_devices_) >=
           rules_.most_unregistered;
}

void UnitDirectory::count_as_tracked(Sender& sender) {
    if (!needs_place(sender)) {
        return;
    }
    sender.is_counted = true;
    std::size_t& count = sender.is_code ? unregistered_codes_ : unregistered_devices_;
    ++count;
    has_reached_limit_ = has_reached_limit_ || is_full(sender.is_code);
}

Sender& UnitDirectory::sender(const std::string& id) {
    if (Sender* known = spellings_.find(id)) {
        return *known;
    }
    const registry::Identity identity = registry::identify(id, standards_);
    const auto known = senders_.find(identity.key);
    const bool is_code = identity.code.has_value();
    if ((known == senders_.end() || needs_place(known->second)) && is_full(is_code)) {
        has_reached_limit_ = true;
        throw TooManyIdentifiers(fmt::format(
            "{} unregistered {} are tracked already; register or bind this one, forget others with `didban "
            "device forget`, or raise unregistered under [limits]",
            rules_.most_unregistered, is_code ? "codes" : "identifiers"));
    }
    Sender& found = by_key(identity.key);
    found.is_code = is_code;
    count_as_tracked(found);
    spellings_.add(id, found);
    if (id != found.key) {
        repository_.note_spelling(found.key, id);
        ++spellings_seen_;
    }
    return found;
}

Unit* UnitDirectory::find(const std::string& id, Time time) {
    const auto found = senders_.find(registry::identify(id, standards_).key);
    if (found == senders_.end()) {
        return nullptr;
    }
    Unit* bound = found->second.bound_at(time);
    return bound != nullptr ? bound : found->second.own;
}

std::vector<std::string> UnitDirectory::names_of(const Unit& unit, Time time) {
    std::vector<std::string> names;
    for (const auto& [key, sender] : senders_) {
        const Unit* bound = sender.bound_at(time);
        if ((bound != nullptr ? bound : sender.own) == &unit) {
            names.push_back(key);
            std::ranges::copy(repository_.spellings(key), std::back_inserter(names));
        }
    }
    std::ranges::sort(names);
    return names;
}

Time UnitDirectory::next_rebinding(Time time) const {
    Time next = latest_time;
    for (const auto& [key, sender] : senders_) {
        for (const auto& [period, unit] : sender.bindings) {
            if (period.from > time) {
                next = std::min(next, period.from);
            } else if (period.to >= time) {
                next = std::min(next, period.to + Duration(1));
            }
        }
    }
    return next;
}

Unit& UnitDirectory::own_unit(Sender& sender) {
    return sender.own != nullptr ? *sender.own : add({repository_.add_unit(sender.key), sender.key});
}

ClockEstimators UnitDirectory::clock_estimators() const {
    ClockEstimators estimators;
    estimators.reserve(senders_.size());
    for (const auto& [key, sender] : senders_) {
        estimators.emplace_back(key, sender.clock_estimator);
    }
    return estimators;
}

void UnitDirectory::restore_clock_estimators(const ClockEstimators& estimators) {
    for (const auto& [key, estimator] : estimators) {
        if (const auto sender = senders_.find(key); sender != senders_.end()) {
            sender->second.clock_estimator = estimator;
        }
    }
}

}  // namespace didban::fleet
