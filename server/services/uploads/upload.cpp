#include "services/uploads/upload.hpp"

#include <fcntl.h>
#include <spdlog/spdlog.h>

#include <semaphore>
#include <thread>

#include "decode/json/request.hpp"
#include "mqtt/child_process.hpp"
#include "services/uploads/upload_options.hpp"
#include "services/uploads/upload_worker.hpp"
#include "services/workspace/scratch_folder.hpp"
#include "util/file.hpp"
#include "util/json_writer.hpp"
#include "util/text.hpp"

namespace didban::services {
namespace {

constexpr std::chrono::minutes longest_import{60};

/// One of the two places for an import that is running. Two allow a new preview to start while the one that
/// it replaces is being ended.
class ImportSlot {
public:
    ImportSlot() {
        if (!slots().try_acquire_for(std::chrono::seconds(1))) {
            throw http::Busy("two imports are running already; try again when one has finished");
        }
    }
    ~ImportSlot() { slots().release(); }
    ImportSlot(const ImportSlot&) = delete;
    ImportSlot& operator=(const ImportSlot&) = delete;

private:
    static std::counting_semaphore<2>& slots() {
        static std::counting_semaphore<2> free_slots(2);
        return free_slots;
    }
};

Descriptor create_upload_file(const std::filesystem::path& path) {
    Descriptor file(open(path.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600));
    if (!file) {
        fail("cannot write {}", path.string());
    }
    return file;
}

void wait_for_worker(const Workspace& workspace, const UploadFolder& folder,
                     const std::function<void()>& check_cancelled) {
    const std::vector<std::string> command{"/proc/self/exe", "import-upload", folder.path.string(), "--data",
                                           std::filesystem::absolute(workspace.folder).string()};
    const Descriptor log = create_upload_file(folder.log());
    mqtt::ChildProcess worker(command, folder.path, log, log,
                              {fmt::format("{}={}", upload_store_variable, workspace.settings.store_url)});
    const auto deadline = std::chrono::steady_clock::now() + longest_import;
    while (worker.running()) {
        check_cancelled();
        if (std::chrono::steady_clock::now() > deadline) {
            refuse("reading the file took more than {} minutes, so it was stopped", longest_import.count());
        }
        std::this_thread::sleep_for(Duration(20));
    }
}

http::Response read_worker_reply(const UploadFolder& folder, const UploadOptions& options) {
    if (!std::filesystem::exists(folder.outcome())) {
        spdlog::error("the import of {} ended early: {}", options.name,
                      printable(read_file(folder.log()), 2000));
        refuse("the program that read the file stopped before its end; the file may be damaged or too large");
    }
    const Properties outcome = decode::parse_json_properties(read_file(folder.outcome()));
    return {.status = static_cast<int>(std::get<std::int64_t>(lookup(outcome, "status"))),
            .body = read_file(folder.reply()),
            .subject = options.layer + " " + options.name,
            .changes_nothing = lookup(outcome, "imported") != Value(true)};
}

}  // namespace

std::uint64_t most_upload_bytes(const Workspace& workspace) {
    return static_cast<std::uint64_t>(workspace.settings.upload_mb * (1 << 20));
}

http::Response import_upload(const Workspace& workspace, const http::Request& request,
                             const std::function<void()>& check_cancelled) {
    const http::Upload& upload = request.upload.value();
    const UploadOptions options = parse_upload_options(request.query);
    if (upload.bytes == 0) {
        refuse("the file is empty");
    }
    const ImportSlot slot;
    expect_disk_room(workspace, upload.bytes);

    const ScratchFolder scratch(workspace);
    const UploadFolder folder{scratch.path()};
    make_folder(folder.files());
    const Descriptor file = create_upload_file(folder.files() / options.name);
    upload.read([&](std::string_view piece) { write_all(file.get(), piece, options.name); });
    write_all(create_upload_file(folder.request()).get(),
              didban::to_json({{"target", request.target}, {"actor", request.actor}}), options.name);

    wait_for_worker(workspace, folder, check_cancelled);
    return read_worker_reply(folder, options);
}

}  // namespace didban::services
