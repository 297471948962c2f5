#include "services/exports/spool.hpp"

#include <fcntl.h>
#include <unistd.h>
#include <zlib.h>

#include <atomic>
#include <condition_variable>
#include <cstring>
#include <deque>
#include <mutex>
#include <thread>

#include "util/error.hpp"
#include "util/file.hpp"

namespace didban::services {
namespace {

using namespace std::chrono_literals;

constexpr std::size_t most_bytes_in_memory = std::size_t{1} << 20;
/// The limit for the files of all downloads together. It holds about 30 GB of GeoJSON.
constexpr std::int64_t most_bytes_in_files = std::int64_t{2} << 30;
/// Compressing is slower than waiting for a fast client, so the producer first waits this long in all.
constexpr auto longest_total_wait = 1s;

struct SpoolAbandoned {};

/// A compressed queue of texts in a file that has no name, and so is gone after a crash.
class SpoolFile {
public:
    struct Place {
        std::int64_t offset = 0;
        std::size_t stored_bytes = 0;
        std::size_t text_bytes = 0;
    };

    explicit SpoolFile(const std::filesystem::path& folder) {
        std::string name = folder / ".spool-XXXXXX";
        file_ = Descriptor(mkostemp(name.data(), O_CLOEXEC));
        if (!file_) {
            fail("cannot write in {}: {}", folder.string(), std::strerror(errno));
        }
        unlink(name.c_str());
    }

    ~SpoolFile() { bytes_in_all_files() -= size_; }
    SpoolFile(const SpoolFile&) = delete;
    SpoolFile& operator=(const SpoolFile&) = delete;

    Place append(std::string_view text) {
        std::vector<Bytef> stored(compressBound(text.size()));
        uLongf size = stored.size();
        if (compress2(stored.data(), &size, reinterpret_cast<const Bytef*>(text.data()), text.size(),
                      Z_BEST_SPEED) != Z_OK) {
            fail("out of memory");
        }
        const Place place{size_, size, text.size()};
        size_ += static_cast<std::int64_t>(size);
        bytes_in_all_files() += static_cast<std::int64_t>(size);
        if (bytes_in_all_files() > most_bytes_in_files) {
            fail("too much is waiting for slow downloads; ask for a shorter period, or try again later");
        }
        write_all(file_.get(), {reinterpret_cast<const char*>(stored.data()), size}, "a download's spool");
        return place;
    }

    std::string read(const Place& place) const {
        std::vector<Bytef> stored(place.stored_bytes);
        std::string text(place.text_bytes, '\0');
        uLongf size = text.size();
        if (pread(file_.get(), stored.data(), stored.size(), place.offset) != std::ssize(stored) ||
            uncompress(reinterpret_cast<Bytef*>(text.data()), &size, stored.data(), stored.size()) != Z_OK) {
            fail("cannot read a download's spool");
        }
        return text;
    }

private:
    static std::atomic<std::int64_t>& bytes_in_all_files() {
        static std::atomic<std::int64_t> bytes = 0;
        return bytes;
    }

    Descriptor file_;
    std::int64_t size_ = 0;
};

/// A queue between one thread that adds and one that takes.
class Spool {
public:
    explicit Spool(std::filesystem::path folder) : folder_(std::move(folder)) {}

    void add(std::string_view text) {
        std::unique_lock held(lock_);
        const auto has_room = [&] { return is_abandoned_ || bytes_in_memory_ < most_bytes_in_memory; };
        if (!has_room() && wait_left_ > 0s) {
            const auto start = std::chrono::steady_clock::now();
            changed_.wait_for(held, wait_left_, has_room);
            wait_left_ -= std::chrono::steady_clock::now() - start;
        }
        if (is_abandoned_) {
            throw SpoolAbandoned();
        }
        if (has_room()) {
            bytes_in_memory_ += text.size();
            pieces_.push_back({std::string(text)});
        } else {
            held.unlock();
            const SpoolFile::Place place = (file_ ? *file_ : file_.emplace(folder_)).append(text);
            held.lock();
            pieces_.push_back({"", place});
        }
        changed_.notify_all();
    }

    void finish(std::exception_ptr failure) {
        const std::scoped_lock held(lock_);
        is_finished_ = true;
        failure_ = std::move(failure);
        changed_.notify_all();
    }

    /// Waits for the next text. Returns nothing at the end, and throws if the producer has failed.
    std::optional<std::string> take() {
        std::unique_lock held(lock_);
        changed_.wait(held, [&] { return is_finished_ || !pieces_.empty(); });
        if (failure_) {
            std::rethrow_exception(failure_);
        }
        if (pieces_.empty()) {
            return std::nullopt;
        }
        Piece piece = std::move(pieces_.front());
        pieces_.pop_front();
        bytes_in_memory_ -= piece.text.size();
        changed_.notify_all();
        held.unlock();
        return piece.in_file && file_ ? file_->read(*piece.in_file) : std::move(piece.text);
    }

    void abandon() {
        const std::scoped_lock held(lock_);
        is_abandoned_ = true;
        changed_.notify_all();
    }

private:
    struct Piece {
        std::string text;
        std::optional<SpoolFile::Place> in_file;
    };

    std::filesystem::path folder_;
    std::optional<SpoolFile> file_;
    std::mutex lock_;
    std::condition_variable changed_;
    std::deque<Piece> pieces_;
    std::size_t bytes_in_memory_ = 0;
    std::chrono::steady_clock::duration wait_left_ = longest_total_wait;
    bool is_finished_ = false;
    bool is_abandoned_ = false;
    std::exception_ptr failure_;
};

}  // namespace

void deliver_through_spool(const std::filesystem::path& folder,
                           const std::function<void(const TextWriter&)>& produce, const TextWriter& deliver) {
    Spool spool(folder);
    const std::jthread producer([&] {
        try {
            produce([&](std::string_view text) { spool.add(text); });
            spool.finish(nullptr);
        } catch (...) {
            spool.finish(std::current_exception());
        }
    });
    try {
        while (const std::optional<std::string> text = spool.take()) {
            deliver(*text);
        }
    } catch (...) {
        spool.abandon();
        throw;
    }
}

}  // namespace didban::services
