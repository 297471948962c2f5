#include "services/reloading/certificate_reloader.hpp"

#include <spdlog/spdlog.h>

#include "dispatch/phrases.hpp"
#include "services/authentication/broker_setup.hpp"
#include "util/file.hpp"

namespace didban::services {
namespace {

/// A renewal replaces the two files one after the other, so for this long a mismatch raises no alert.
constexpr std::chrono::seconds time_for_both_files{5};

}  // namespace

CertificateReloader::CertificateReloader(const Workspace& workspace, bool has_private_broker,
                                         std::function<void()> reload_broker)
    : workspace_(workspace),
      certificate_file_(workspace.path_of(workspace.settings.tls_certificate)),
      key_file_(workspace.path_of(workspace.settings.tls_key)),
      serves_trackers_(
          has_private_broker &&
          !(workspace.settings.mqtt_tls_listen + workspace.settings.mqtt_certificate_listen).empty()),
      reload_broker_(std::move(reload_broker)) {
    if (!(workspace.settings.tls_certificate + workspace.settings.tls_key).empty()) {
        files_.emplace(std::vector{certificate_file_, key_file_});
        use(load());
    }
}

http::TlsSource CertificateReloader::source() {
    if (!files_) {
        return {};
    }
    return [this] {
        const std::scoped_lock lock(lock_);
        return tls_;
    };
}

http::Tls CertificateReloader::load() const {
    return http::load_tls({certificate_file_, files_->text(certificate_file_)},
                          {key_file_, files_->text(key_file_)});
}

void CertificateReloader::use(http::Tls tls) {
    if (serves_trackers_) {
        make_folder(broker_folder(workspace_));
        replace_file(broker_certificate_file(workspace_),
                     files_->text(certificate_file_) + "\n" + files_->text(key_file_));
    }
    const std::scoped_lock lock(lock_);
    tls_ = std::move(tls);
}

void CertificateReloader::check(const RaiseAlert& raise) {
    const auto now = std::chrono::steady_clock::now();
    if (files_ && files_->has_settled_change()) {
        changed_ = now;
        has_alerted_ = false;
        logged_problem_.clear();
    }
    if (!changed_) {
        return;
    }
    // A refused certificate is tried again each time, because it may become valid or the disk may get room.
    try {
        http::Tls tls = load();
        if (!http::is_valid_now(tls)) {
            fail("{} has expired or is not valid yet, by this machine's clock", certificate_file_.string());
        }
        use(std::move(tls));
        if (serves_trackers_) {
            reload_broker_();
        }
        changed_.reset();
        spdlog::info("loaded the renewed certificate {}", certificate_file_.string());
    } catch (const std::runtime_error& error) {
        if (std::exchange(logged_problem_, error.what()) != error.what()) {
            spdlog::warn("the earlier certificate stays in use: {}", error.what());
        }
        if (!has_alerted_ && now - *changed_ >= time_for_both_files) {
            raise("certificate_refused", dispatch::phrase("certificate_refused", {{"", error.what()}}));
            has_alerted_ = true;
        }
    }
}

}  // namespace didban::services
