#pragma once

#include <filesystem>

#include "services/workspace/workspace.hpp"

namespace didban::services {

/// The files through which the server and its worker process talk about one upload.
struct UploadFolder {
    std::filesystem::path path;

    /// Holds the uploaded file alone, because some readers also open the files beside the one they are given.
    std::filesystem::path files() const { return path / "files"; }
    /// The `target` and the `actor` of the request.
    std::filesystem::path request() const { return path / "request"; }
    /// The body of the response.
    std::filesystem::path reply() const { return path / "reply"; }
    /// The response's `status`, and whether anything was `imported`. The worker writes it last.
    std::filesystem::path outcome() const { return path / "outcome"; }
    std::filesystem::path log() const { return path / "log"; }
};

/// Imports the upload in that folder, and writes the reply there. It changes the working folder and the
/// priority of the process, so call it only in a process of its own.
void run_upload_worker(Workspace workspace, const std::filesystem::path& folder);

}  // namespace didban::services
