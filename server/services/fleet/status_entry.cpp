#include "services/fleet/status_entry.hpp"

#include "fleet/status/status_log.hpp"
#include "services/ingest/shared_crew.hpp"
#include "util/text.hpp"

namespace didban::services {
namespace {

struct TimedMessage {
    fleet::StatusMessage message;
    std::optional<Time> time;
    std::shared_ptr<const decode::StatusReport> report;
};

std::vector<TimedMessage> read_status_payload(std::string_view payload, const Standards& standards,
                                              Time now) {
    decode::Decoded decoded;
    decode::Decoder().decode("avl/dispatcher/status", payload, now, decoded);
    std::vector<std::string> problems = decoded.problems;
    std::vector<TimedMessage> messages;
    for (const decode::Report& report : decoded.reports) {
        messages.push_back(
            {fleet::read_status_message(*report.status, standards), report.time, report.status});
        std::ranges::copy(messages.back().message.problems, std::back_inserter(problems));
    }
    if (messages.empty() && problems.empty()) {
        problems.emplace_back("expected a radio code or a status");
    }
    if (!problems.empty()) {
        refuse("{}; nothing was stored. Give a radio code such as 10-8, or one of {}", problems.front(),
               join({fleet::all_statuses.begin(), fleet::all_statuses.end()}, ", "));
    }
    return messages;
}

std::string describe_for_audit(const std::vector<TimedMessage>& messages, const Standards& standards) {
    constexpr std::size_t most_listed = 10;
    std::vector<std::string> words;
    for (const auto& [message, time, report] :
         std::span(messages).first(std::min(messages.size(), most_listed))) {
        const std::optional<Code> code = fleet::find_radio_code(message.said, standards);
        if (code && fleet::is_private_code(*code)) {
            words.emplace_back("a private code");
        } else if (!message.said.empty()) {
            words.push_back(message.said);
        }
        if (report->received != 0 || report->acknowledged != 0) {
            words.emplace_back("an answer to a mission");
        }
        if (message.crew) {
            words.emplace_back("the crew");
        }
    }
    if (messages.size() > most_listed) {
        words.push_back(fmt::format("and {} more", messages.size() - most_listed));
    }
    return join(words, ", ");
}

}  // namespace

Properties EnteredStatus::properties() const {
    return {{"code", code},
            {"status", now_holds.status},
            {"status_time", value_or_null(now_holds.since)},
            {"status_inferred", now_holds.is_inferred}};
}

EnteredStatus enter_status(Pipeline& pipeline, const std::string& code, std::string_view payload, Time now) {
    const Standards& standards = pipeline.standards();
    const std::vector<TimedMessage> messages = read_status_payload(payload, standards, now);
    EnteredStatus entered;
    std::string wrong_answer;
    pipeline.commit_urgently(now, [&](IngestTransaction& transaction) {
        const fleet::Unit* unit = transaction.fleet().find(code, now);
        if (unit == nullptr || unit->retired) {
            return;
        }
        fleet::StatusLog log(*unit, transaction.store().fleet_repository(), standards);
        for (const auto& [message, time, report] : messages) {
            const fleet::StatusOrigin origin{.source = fleet::StatusSource::dispatcher,
                                             .sent = time,
                                             .corrected = time.value_or(now),
                                             .arrival = {now}};
            if (const std::optional<Time> changed_from = log.take(message, origin)) {
                transaction.missions().status_changed(*unit, *changed_from, now);
                warn_of_shared_crew(transaction.store(), *unit, *changed_from);
            }
            if (std::string problem =
                    transaction.missions().take_answers(*unit, *report, time.value_or(now), true);
                !problem.empty()) {
                wrong_answer = std::move(problem);
            }
        }
        entered.code = unit->code;
        entered.now_holds = transaction.store().history().current_status(unit->id);
    });
    // Throwing inside the commit would make the pipeline read the whole fleet again.
    if (entered.code.empty()) {
        throw NotFound("there is no unit " + printable(code));
    }
    if (!wrong_answer.empty()) {
        throw NotFound(wrong_answer);
    }
    entered.audit_text =
        fmt::format("status of {}: {}", entered.code, describe_for_audit(messages, standards));
    return entered;
}

}  // namespace didban::services
