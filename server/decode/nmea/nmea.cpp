#include "decode/nmea/nmea.hpp"

#include "decode/measures.hpp"
#include "util/text.hpp"

namespace didban::decode {
namespace {

using namespace std::chrono_literals;

constexpr unsigned bit(NmeaFacts::Kind kind) {
    return 1U << static_cast<unsigned>(kind);
}

/// Returns true if that changed anything.
template <typename T>
bool fill(std::optional<T>& held, const std::optional<T>& offered, bool overrules = false) {
    if (!offered || held == offered || (held && !overrules)) {
        return false;
    }
    held = offered;
    return true;
}

}  // namespace

void NmeaStream::read(const Sentence& sentence, std::optional<Time> received, Decoded& out) {
    const std::optional<NmeaFacts> facts = read_nmea_sentence(sentence);
    if (!facts) {
        return;
    }
    if (facts->kind == NmeaFacts::vtg) {
        read_course(*facts, received);
        return;
    }
    if (facts->kind == NmeaFacts::zda) {
        read_date(*facts, received);
        return;
    }
    if (!continues_epoch(*facts, received)) {
        report(out);
        epoch_ = {.facts = {.time_of_day = facts->time_of_day}, .received = received};
    }
    epoch_.is_void |= !facts->position;
    merge(*facts);
    if (next_course_) {
        merge(*next_course_);
        next_course_.reset();
    }
    if (course_order_ == CourseOrder::unknown) {
        course_order_ = CourseOrder::follows;
    }
    // A receiver with no fix may send any date, so only a date that comes with a position is believed.
    if (facts->position && facts->date && facts->time_of_day) {
        anchor_ = {*facts->date + *facts->time_of_day, received};
    }
    if (!facts->bad_date.empty()) {
        refuse("RMC date '{}' is not ddmmyy; the fix is kept as if it had none",
               printable(facts->bad_date, 20));
    }
}

void NmeaStream::flush(Decoded& out) {
    report(out);
    course_order_ = CourseOrder::unknown;
    next_course_.reset();
}

bool NmeaStream::is_open(std::optional<Time> received, Duration within) const {
    return epoch_.kinds != 0 && (!received || !epoch_.received || *received - *epoch_.received <= within);
}

bool NmeaStream::continues_epoch(const NmeaFacts& facts, std::optional<Time> received) const {
    const NmeaFacts& open = epoch_.facts;
    if (!facts.time_of_day) {
        const bool repeats =
            facts.position ? (epoch_.kinds & bit(facts.kind)) != 0 : open.time_of_day.has_value();
        return is_open(received, 5s) && facts.position == open.position && !repeats;
    }
    return is_open(received, 1h) && facts.time_of_day == open.time_of_day &&
           (!facts.date || !open.date || facts.date == open.date);
}

void NmeaStream::read_course(const NmeaFacts& course, std::optional<Time> received) {
    const bool wanted = is_open(received, 5s) && (epoch_.kinds & bit(NmeaFacts::vtg)) == 0;
    if (course_order_ == CourseOrder::unknown) {
        course_order_ = wanted ? CourseOrder::follows : CourseOrder::leads;
    }
    if (course_order_ == CourseOrder::leads) {
        next_course_ = course;
    } else if (wanted) {
        merge(course);
    }
}

/// ZDA opens no epoch, because some receivers put the time of sending in it, between two sentences of a fix.
void NmeaStream::read_date(const NmeaFacts& date, std::optional<Time> received) {
    if (!date.date || !date.time_of_day) {
        return;
    }
    if (continues_epoch(date, received)) {
        merge(date);
        if (!epoch_.facts.position) {
            return;
        }
    } else if (anchor_ && epoch_.facts.time_of_day) {
        // The open epoch keeps the day that it had, however far the new date is from it.
        const Time day = *epoch_time() - *epoch_.facts.time_of_day;
        epoch_.facts.date = std::chrono::floor<std::chrono::days>(day);
    }
    anchor_ = {*date.date + *date.time_of_day, received};
}

void NmeaStream::merge(const NmeaFacts& facts) {
    NmeaFacts& open = epoch_.facts;
    const std::optional<Time> time_before = epoch_time();
    // A sentence that comes again is a redelivery: its first report may never have been stored.
    bool changed = epoch_.kinds == 0 || (epoch_.kinds & bit(facts.kind)) != 0;
    epoch_.kinds |= bit(facts.kind);
    // RMC's course is sure to be of this epoch, and VTG's is not.
    const bool overrules = facts.kind == NmeaFacts::rmc;
    changed |= fill(open.position, facts.position);
    changed |= fill(open.speed_kmh, facts.speed_kmh, overrules);
    changed |= fill(open.heading, facts.heading, overrules);
    changed |= fill(open.altitude_m, facts.altitude_m);
    changed |= fill(open.date, facts.date) && epoch_time() != time_before;
    // A position counts as estimated if another sentence of its epoch says that there is no fix.
    const Doubt doubt =
        facts.doubt == Doubt::none && epoch_.is_void && open.position ? Doubt::estimated : facts.doubt;
    if (doubt != Doubt::none && doubt != open.doubt && open.doubt != Doubt::simulated) {
        open.doubt = doubt;
        changed = true;
    }
    epoch_.unreported |= changed;
}

std::optional<Time> NmeaStream::epoch_time() const {
    const NmeaFacts& open = epoch_.facts;
    if (!open.time_of_day) {
        return std::nullopt;
    }
    if (open.date) {
        return *open.date + *open.time_of_day;
    }
    std::optional<Time> near = epoch_.received;
    if (anchor_) {
        near = anchor_->sent + (near && anchor_->received ? *near - *anchor_->received : 0ms);
    }
    // Choosing the nearest day gives the right date on both sides of midnight.
    return near ? std::optional(std::chrono::round<std::chrono::days>(*near - *open.time_of_day) +
                                *open.time_of_day)
                : std::nullopt;
}

void NmeaStream::report(Decoded& out) {
    if (!epoch_.unreported) {
        return;
    }
    epoch_.unreported = false;
    const NmeaFacts& open = epoch_.facts;
    Report added{id_, epoch_time(), open.position};
    if (open.position) {
        added.speed_kmh = open.speed_kmh;
        added.heading = open.heading;
        added.altitude_m = open.altitude_m;
        added.doubt = open.doubt;
    }
    add_report(out, std::move(added));
}

}  // namespace didban::decode
