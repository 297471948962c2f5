#include "services/authentication/denial_recorder.hpp"

#include <spdlog/spdlog.h>

#include "services/ingest/pipeline.hpp"
#include "store/messages/reject_log.hpp"
#include "util/file.hpp"

namespace didban::services {
namespace {

constexpr std::chrono::milliseconds denial_flush_interval{200};

}  // namespace

void DenialRecorder::add(access::Denial denial) {
    std::atomic<std::uint64_t>& counter = denial.kind == access::Denial::publish ? publishes_ : sign_ins_;
    counter += denial.times;
    const std::scoped_lock lock(lock_);
    pending_.add(std::move(denial));
}

void DenialRecorder::record(access::Denial denial) {
    add(std::move(denial));
    try {
        flush();
    } catch (const SystemError& error) {
        // The client must still get its refusal, and the next flush tries again.
        spdlog::debug("a denial is not stored yet: {}", error.what());
    }
}

void DenialRecorder::collect_from_broker(const std::filesystem::path& folder) {
    const std::filesystem::path file = folder / access::denials_file;
    if (!std::filesystem::exists(file)) {
        return;
    }
    const std::string csv = read_file(file);
    std::filesystem::remove(file);
    for (access::Denial& denial : access::denials_from_csv(csv)) {
        add(std::move(denial));
    }
}

void DenialRecorder::flush() {
    std::vector<access::Denial> batch;
    {
        const std::scoped_lock lock(lock_);
        const auto now = std::chrono::steady_clock::now();
        if (pending_.all().empty() || now < next_flush_) {
            return;
        }
        next_flush_ = now + denial_flush_interval;
        batch = pending_.all();
        pending_.clear();
    }
    try {
        pipeline_.commit(clock_now(), [&](IngestTransaction& transaction) {
            transaction.store().reject_log().add(batch);
        });
    } catch (const SystemError&) {
        const std::scoped_lock lock(lock_);
        for (access::Denial& denial : batch) {
            pending_.add(std::move(denial));
        }
        throw;
    }
}

}  // namespace didban::services
