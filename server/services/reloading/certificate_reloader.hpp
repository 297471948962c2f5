#pragma once

#include <mutex>
#include <optional>

#include "http/tls.hpp"
#include "services/reloading/watched_files.hpp"
#include "services/workspace/workspace.hpp"

namespace didban::services {

/// Keeps HTTPS and the private broker on the newest sound certificate in the files that the settings name.
class CertificateReloader {
public:
    /// Loads the certificate if the settings name one, and throws InputError if it is unusable.
    /// `reload_broker` is called after a renewal if the private broker has a TLS listener.
    CertificateReloader(const Workspace& workspace, bool has_private_broker,
                        std::function<void()> reload_broker);

    /// Returns an empty function if there is no TLS. Any thread may call the result.
    http::TlsSource source();

    /// Looks for a renewal. Call it about twice a second, from one thread.
    void check(const RaiseAlert& raise);

private:
    http::Tls load() const;
    void use(http::Tls tls);

    const Workspace& workspace_;
    std::filesystem::path certificate_file_;
    std::filesystem::path key_file_;
    bool serves_trackers_;
    std::function<void()> reload_broker_;
    std::optional<WatchedFiles> files_;
    /// This is set while the files hold something else than the certificate in use.
    std::optional<std::chrono::steady_clock::time_point> changed_;
    std::string logged_problem_;
    bool has_alerted_ = false;

    std::mutex lock_;
    http::Tls tls_;
};

}  // namespace didban::services
