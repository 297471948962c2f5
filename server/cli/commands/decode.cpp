#include <fcntl.h>
#include <unistd.h>

#include <cerrno>
#include <cmath>
#include <cstring>
#include <map>

#include "cli/workspace_options.hpp"
#include "decode/logs/log_decoder.hpp"
#include "util/file.hpp"
#include "util/json_writer.hpp"
#include "util/text.hpp"

namespace didban::cli {
namespace {

/// Rounds to six decimals, to remove the noise that a change of unit leaves in the last digits.
Value rounded(std::optional<double> measure) {
    return measure ? Value(std::round(*measure * 1e6) / 1e6) : Value();
}

void append_report(std::string& out, const decode::Report& report, bool shows_all) {
    JsonWriter json(out);
    json.begin_object()
        .member("id", report.id.empty() ? Value() : Value(report.id))
        .member("time", value_or_null(report.time))
        .member("lat", report.position ? Value(report.position->lat.degrees()) : Value())
        .member("lon", report.position ? Value(report.position->lon.degrees()) : Value())
        .member("speed", rounded(report.speed_kmh))
        .member("heading", rounded(report.heading));
    if (shows_all) {
        json.member("altitude", rounded(report.altitude_m))
            .member("accuracy", rounded(report.accuracy_m))
            .member("ignition", value_or_null(report.ignition))
            .member("battery", rounded(report.battery_percent))
            .member("heartbeat", report.is_heartbeat)
            .member("alarm", report.alarm ? Value(join(report.alarm->names, ",")) : Value());
    }
    json.end_object();
    out += '\n';
}

/// Returns a phrase for what the printed fix does not show about the report. It is empty for a plain fix.
std::string_view remark_on(const decode::Report& report) {
    if (report.status) {
        return "status messages";
    }
    if (report.offline) {
        return "last wills";
    }
    if (report.is_heartbeat) {
        return "heartbeats";
    }
    if (!report.position) {
        return report.vessel ? "AIS messages with no position" : "reports of no fix";
    }
    switch (report.doubt) {
        case decode::Doubt::simulated: return "fixes that the tracker calls simulated";
        case decode::Doubt::estimated: return "fixes that the tracker calls estimated";
        case decode::Doubt::coarse: return "fixes that the tracker calls coarse";
        case decode::Doubt::none: break;
    }
    return {};
}

class Printer {
public:
    explicit Printer(bool shows_all) : shows_all_(shows_all) {}

    /// Prints the fixes and the problems, and empties `decoded`.
    void print(decode::Decoded& decoded) {
        std::string text;
        for (const decode::Report& report : decoded.reports) {
            if (report.position || (shows_all_ && !report.status && !report.offline)) {
                append_report(text, report, shows_all_);
            }
            if (!shows_all_ && report.alarm) {
                ++remarks_["alarms (--all shows them)"];
            }
            if (!shows_all_ && (report.ignition.has_value() || report.battery_percent.has_value())) {
                ++remarks_["reports with ignition or battery (--all shows them)"];
            }
            if (const std::string_view remark = remark_on(report); !remark.empty()) {
                ++remarks_[remark];
            }
        }
        write_all(STDOUT_FILENO, text, "to standard output");
        if (!decoded.problems.empty()) {
            fmt::print(stderr, "{}\n", join(decoded.problems, "\n"));
        }
        has_reports_ |= !decoded.reports.empty();
        has_problems_ |= !decoded.problems.empty();
        decoded.clear();
    }

    /// Prints the counts of the remarks. Throws InputError if nothing could be read.
    void print_summary() const {
        for (const auto& [remark, count] : remarks_) {
            fmt::print(stderr, "{}: {}\n", remark, count);
        }
        if (!has_reports_ && has_problems_) {
            refuse("nothing could be read");
        }
        if (!has_reports_) {
            fmt::print(stderr, "the input is valid, but none of it is a position report\n");
        }
    }

private:
    bool shows_all_;
    std::map<std::string_view, std::size_t> remarks_;
    bool has_reports_ = false;
    bool has_problems_ = false;
};

decode::LogDecoder decoder_for(const Arguments& arguments) {
    decode::LogOptions options{arguments.get("--topic").value_or(""), arguments.get("--format").value_or("")};
    if (!options.topic.empty()) {
        const services::Workspace workspace = open_workspace(arguments);
        options.mappings =
            decode::parse_mappings(workspace.settings.text, (workspace.folder / "didban.toml").string());
    }
    try {
        return decode::LogDecoder(std::move(options));
    } catch (const InputError& error) {
        throw UsageError(error.what());
    }
}

int run_decode(const Arguments& arguments) {
    decode::LogDecoder decoder = decoder_for(arguments);
    const std::string path = arguments.get("FILE").value_or("-");
    const std::string name = path == "-" ? "standard input" : path;
    const int input = path == "-" ? STDIN_FILENO : open(path.c_str(), O_RDONLY | O_NOCTTY | O_CLOEXEC);
    if (input < 0) {
        refuse("cannot read {}: {}", name, std::strerror(errno));
    }
    Printer printer(arguments.has("--all"));
    decode::Decoded decoded;
    // Printing after each read shows a serial port's or a pipe's fixes as they come.
    std::string buffer(std::size_t{64} * 1024, '\0');
    while (const ssize_t size = read(input, buffer.data(), buffer.size())) {
        if (size < 0) {
            refuse("cannot read {}: {}", name, std::strerror(errno));
        }
        decoder.feed({buffer.data(), static_cast<std::size_t>(size)}, decoded);
        printer.print(decoded);
    }
    decoder.finish(decoded);
    printer.print(decoded);
    if (!decoder.has_content()) {
        refuse("{} holds no messages", name);
    }
    printer.print_summary();
    return 0;
}

}  // namespace

Command decode_command() {
    return {"decode",
            "Show what a tracker's output means: one fix a line, with its speed in km/h",
            {{"FILE", "Sentences or JSON messages; standard input if not given"},
             {"--all", "Also show alarms, ignition, battery, and the reports that have no position",
              Option::flag},
             {"--topic", "Read as if published on this topic, with the mappings of the settings",
              Option::value, "TOPIC"},
             {"--format", "Instead of recognising it: " + join(decode::log_format_names(), ", "),
              Option::value, "NAME"}},
            run_decode};
}

}  // namespace didban::cli
