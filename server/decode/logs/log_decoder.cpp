#include "decode/logs/log_decoder.hpp"

#include <algorithm>
#include <map>
#include <utility>

#include "decode/json/formats.hpp"
#include "decode/json/osmand.hpp"
#include "decode/limits.hpp"
#include "decode/logs/document_splitter.hpp"
#include "decode/logs/line_splitter.hpp"
#include "decode/nmea/sentence_line.hpp"
#include "decode/router.hpp"
#include "decode/topic.hpp"
#include "util/suggest.hpp"
#include "util/text.hpp"

namespace didban::decode {
namespace {

constexpr std::string_view osmand = "osmand";

/// Returns the name of the format, judged by a key that is typical of it in the message or its first item.
std::string_view recognise(Json message) {
    using Sign = std::pair<std::string_view, std::string_view>;
    static constexpr std::array signs{Sign{"/_type", "owntracks"},
                                      Sign{"/state/reported", "teltonika"},
                                      Sign{"/position/latitude", "traccar"},
                                      Sign{"/location/timestamp", osmand},
                                      Sign{"/location/coords", osmand},
                                      Sign{"/location/0", osmand},
                                      Sign{"/end_device_ids", "ttn"},
                                      Sign{"/deviceInfo", "chirpstack"},
                                      Sign{"/VP", "hsl"},
                                      Sign{"/tst", "owntracks"}};
    const Json first = message.is_array() ? message.at("/0") : message;
    for (const auto& [pointer, format] : signs) {
        if (first.at(pointer).exists()) {
            return format;
        }
    }
    const auto has = [&](std::string_view key) { return first[key].exists(); };
    if (first["class"].text() && (has("mode") || !has("lat") || first["class"].text() == "AIS")) {
        return "gpsd";
    }
    if (has("from") && has("type")) {
        return "meshtastic";
    }
    if (has("lat") || has("lon") || !first.exists()) {
        return "position";
    }
    if (!has("radio") && !has("status") && !has("crew")) {
        refuse("JSON of no known format; if a mapping describes it, give its --topic");
    }
    return "status";
}

bool is_sentences(const Mapping& mapping) {
    return mapping.format == Format::nmea || mapping.format == Format::ais;
}

}  // namespace

std::vector<std::string> log_format_names() {
    std::vector<std::string> names = format_names();
    std::erase(names, "json");
    names.emplace_back(osmand);
    std::ranges::copy(shipped_mapping_names(), std::back_inserter(names));
    return names;
}

class LogDecoder::State {
public:
    explicit State(LogOptions options)
        : topic_(std::move(options.topic)), only_osmand_(options.format == osmand) {
        if (!options.format.empty() && std::ranges::count(log_format_names(), options.format) == 0) {
            refuse("'{}' is not a format; {}", printable(options.format),
                   suggest(options.format, log_format_names()));
        }
        if (!options.format.empty() && !only_osmand_) {
            chosen_ = named(options.format);
            if (!topic_matches(chosen_->topic, topic_)) {
                topic_.clear();
            }
        } else if (!topic_.empty() && !only_osmand_) {
            const TopicRouter router(std::move(options.mappings));
            const Mapping* mapping = router.find(topic_);
            if (mapping == nullptr) {
                refuse("no format is set for the topic '{}'; there are {}", printable(topic_),
                       join(router.filters(), ", "));
            }
            chosen_ = *mapping;
        }
        if (chosen_) {
            name_sender(*chosen_, topic_, sender_);
        }
        nmea_ = NmeaStream(sender_);
    }

    void feed(std::string_view bytes, Decoded& out) {
        out_ = &out;
        lines_.feed(bytes);
    }

    void finish(Decoded& out) {
        out_ = &out;
        lines_.finish();
        documents_.finish();
        release_held();
        nmea_.flush(out);
        if (ais_.unfinished() > 0) {
            out.problems.push_back(
                fmt::format("line {}: the input ends before the last fragment of {} AIS message(s)", number_,
                            ais_.unfinished()));
        }
    }

    bool has_content() const { return has_content_; }

private:
    const Mapping& named(std::string_view name) {
        auto found = known_.find(name);
        if (found == known_.end()) {
            const std::optional<Format> format = format_named(name);
            found = known_.emplace(name, format ? built_in_mapping(*format) : *shipped_mapping(name)).first;
        }
        return found->second;
    }

    void read_line(std::string_view whole) {
        ++number_;
        const std::string_view line = without_padding(whole);
        const std::string_view text = trim(line);
        // Old Windows programs end a file with Ctrl-Z.
        if (text.empty() || text.front() == '#' || text == "\x1a") {
            return;
        }
        has_content_ = true;
        if (whole.size() > max_message_bytes) {
            read_message(number_, [] { refuse("the line is longer than {} bytes", max_message_bytes); });
        } else if (chosen_ && is_sentences(*chosen_)) {
            const bool is_ais = chosen_->format == Format::ais;
            read_sentences(text, {is_ais ? nullptr : &nmea_, is_ais ? &ais_ : nullptr});
        } else if (documents_.read(line, number_)) {
            return;
        } else if (!chosen_ && !only_osmand_ && sentence_start(text, 0) < text.size()) {
            read_sentences(text, {&nmea_, &ais_});
        } else {
            read_message(number_, [&] { read_other(text); });
        }
    }

    void read_sentences(std::string_view line, SentenceStreams streams) {
        release_held();
        message_.clear();
        read_sentence_line(line, number_, streams, std::nullopt, message_);
        std::ranges::move(message_.reports, std::back_inserter(out_->reports));
        std::ranges::move(message_.problems, std::back_inserter(out_->problems));
    }

    void read_other(std::string_view text) {
        if (chosen_) {
            read_payload(*chosen_, topic_, text, json_, message_);
        } else if (only_osmand_ || text.find("id=") != std::string_view::npos) {
            message_ = decode_osmand({}, "", text.substr(text.find('?') + 1));
        } else {
            refuse("not JSON, an NMEA or AIS sentence, or an OsmAnd request");
        }
    }

    void read_document(std::string_view text) {
        if (text.size() > max_message_bytes) {
            refuse("the JSON is longer than {} bytes; put one message on each line", max_message_bytes);
        }
        const Json message = json_.parse(text);
        nmea_.flush(*out_);
        const std::string_view format = chosen_ ? "" : only_osmand_ ? osmand : recognise(message);
        if (format == osmand) {
            message_ = decode_osmand({}, "application/json", text);
            return;
        }
        const Mapping& mapping = chosen_ ? *chosen_ : named(format);
        read_json(mapping, topic_, message, message_);
        if (mapping.format == Format::gpsd) {
            hold_last_of_epoch();
        }
    }

    /// gpsd repeats a fix each time a sentence adds to it, so only the last version is kept.
    void hold_last_of_epoch() {
        for (Report& report : std::exchange(message_.reports, {})) {
            if (held_ &&
                (held_->time != report.time || (!report.time && held_->position != report.position) ||
                 (held_->position && !report.position))) {
                release_held();
            }
            held_ = std::move(report);
        }
    }

    void release_held() {
        if (held_) {
            out_->reports.push_back(std::move(*held_));
            held_.reset();
        }
    }

    template <typename Read>
    void read_message(std::size_t line, Read read) {
        message_.clear();
        message_.sender = sender_;
        try {
            read();
        } catch (const InputError& error) {
            add_problem(message_, error.what());
        }
        if (!message_.reports.empty()) {
            release_held();
        }
        std::ranges::move(message_.reports, std::back_inserter(out_->reports));
        for (const std::string& problem : message_.problems) {
            out_->problems.push_back(fmt::format("line {}: {}", line, problem));
        }
    }

    std::string topic_;
    bool only_osmand_;
    std::optional<Mapping> chosen_;
    std::string sender_;
    std::map<std::string, Mapping, std::less<>> known_;

    LineSplitter lines_{[this](std::string_view line) { read_line(line); }};
    DocumentSplitter documents_{[this](std::string_view text, std::size_t line) {
        read_message(line, [&] { read_document(text); });
    }};
    JsonParser json_;
    NmeaStream nmea_{""};
    AisStream ais_;
    std::optional<Report> held_;

    std::size_t number_ = 0;
    bool has_content_ = false;
    Decoded message_;
    Decoded* out_ = nullptr;
};

LogDecoder::LogDecoder(LogOptions options) : state_(std::make_unique<State>(std::move(options))) {}

LogDecoder::~LogDecoder() = default;

void LogDecoder::feed(std::string_view bytes, Decoded& out) {
    state_->feed(bytes, out);
}

void LogDecoder::finish(Decoded& out) {
    state_->finish(out);
}

bool LogDecoder::has_content() const {
    return state_->has_content();
}

}  // namespace didban::decode
