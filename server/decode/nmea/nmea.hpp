#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "decode/nmea/nmea_sentence.hpp"
#include "decode/report.hpp"

namespace didban::decode {

/// Joins one receiver's sentences into a report for each epoch, which is one time of day.
class NmeaStream {
public:
    explicit NmeaStream(std::string_view id) : id_(id) {}

    /// Reports the last epoch when the sentence begins a new one. Without `received`, a fix has a time only
    /// once the receiver has sent a date. Throws InputError; a bad date is thrown after the rest is taken.
    void read(const Sentence& sentence, std::optional<Time> received, Decoded& out);

    /// Reports what is new in the open epoch, which stays open. Call it at the end of a message or a log.
    void flush(Decoded& out);

private:
    struct Epoch {
        NmeaFacts facts;
        std::optional<Time> received;
        /// A bit for each kind of sentence.
        unsigned kinds = 0;
        /// A sentence of this epoch said that there is no fix.
        bool is_void = false;
        bool unreported = false;
    };

    /// A date and time that the receiver sent, and when that arrived.
    struct Anchor {
        Time sent;
        std::optional<Time> received;
    };

    bool is_open(std::optional<Time> received, Duration within) const;
    bool continues_epoch(const NmeaFacts& facts, std::optional<Time> received) const;
    void read_course(const NmeaFacts& course, std::optional<Time> received);
    void read_date(const NmeaFacts& date, std::optional<Time> received);
    void merge(const NmeaFacts& facts);
    std::optional<Time> epoch_time() const;
    void report(Decoded& out);

    std::string id_;
    Epoch epoch_;
    std::optional<Anchor> anchor_;
    /// VTG has no time. When it opens a message, each VTG of the message belongs to the epoch after it.
    enum class CourseOrder { unknown, leads, follows } course_order_ = CourseOrder::unknown;
    std::optional<NmeaFacts> next_course_;
};

}  // namespace didban::decode
