#include "services/uploads/upload_worker.hpp"

#include <sys/resource.h>
#include <unistd.h>

#include <fstream>
#include <thread>

#include "decode/json/request.hpp"
#include "services/imports/reader_sandbox.hpp"
#include "services/uploads/upload_import.hpp"
#include "util/file.hpp"
#include "util/json_writer.hpp"

namespace didban::services {
namespace {

void write_outcome(const UploadFolder& folder, const http::Response& response, bool is_imported) {
    replace_file(folder.reply(), response.body);
    replace_file(folder.outcome(),
                 didban::to_json({{"status", std::int64_t{response.status}}, {"imported", is_imported}}));
}

/// Ends the process once it holds half of the machine's memory, which leaves the rest to the server.
void watch_memory(const std::stop_token& stop, const UploadFolder& folder) {
    const long most_kb = sysconf(_SC_PHYS_PAGES) / 2 * (sysconf(_SC_PAGESIZE) / 1024);
    while (!stop.stop_requested()) {
        rusage usage{};
        getrusage(RUSAGE_SELF, &usage);
        if (usage.ru_maxrss > most_kb) {
            write_outcome(
                folder,
                http::error_response(413, "reading the file needs more than half of the server's memory"),
                false);
            _exit(EXIT_FAILURE);
        }
        std::this_thread::sleep_for(Duration(20));
    }
}

/// Makes the kernel prefer the server to this process, both for memory and for the processor.
void give_way_to_server(const UploadOptions& options) {
    std::ofstream("/proc/self/oom_score_adj") << 1000;
    // An import holds the store's write lock while it stages its rows. The server waits for each of those
    // steps, so they keep their priority. Building a map is nearly all other work.
    if (options.dry_run || options.layer == "roads" || options.layer == "basemap") {
        setpriority(PRIO_PROCESS, 0, 10);
    }
}

/// Adds the file's headings to a refusal, so that the sender can say which column is which and try again.
http::Response refusal_with_columns(const InputError& error, const UploadOptions& options) {
    http::Response response = http::error_response(400, error.what());
    response.body.pop_back();
    response.body += ",";
    JsonWriter json(response.body);
    write_columns(json, read_headings(options));
    response.body += "}";
    return response;
}

}  // namespace

void run_upload_worker(Workspace workspace, const std::filesystem::path& folder) {
    const UploadFolder upload{std::filesystem::absolute(folder)};
    const Properties request = decode::parse_json_properties(read_file(upload.request()));
    UploadOptions options =
        parse_upload_options(http::make_request("POST", to_text(lookup(request, "target"))).query);
    options.actor = to_text(lookup(request, "actor"));
    workspace.folder = std::filesystem::absolute(workspace.folder);
    // The file is then known by its name alone, so no message shows a path on the server.
    std::filesystem::current_path(upload.files());
    confine_readers_to(upload.files());
    give_way_to_server(options);
    const std::jthread memory_watch(watch_memory, upload);
    try {
        const UploadReport report = import_uploaded_file(workspace, options);
        write_outcome(upload, {.body = report.json()}, report.is_imported);
    } catch (const Conflict& error) {
        write_outcome(upload, http::error_response(409, error.what()), false);
    } catch (const InputError& error) {
        write_outcome(upload, refusal_with_columns(error, options), false);
    } catch (const SystemError& error) {
        write_outcome(upload, http::error_response(503, error.what()), false);
    }
}

}  // namespace didban::services
