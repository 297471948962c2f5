#pragma once

#include <sys/types.h>

#include <filesystem>
#include <string>
#include <vector>

#include "util/socket.hpp"

namespace didban::mqtt {

/// A program that runs in its own session, so that Ctrl-C does not reach it. It gets SIGTERM when the thread
/// that started it ends, however that happens.
class ChildProcess {
public:
    /// Runs in `folder` and prints to `output`. It inherits no descriptor but that and `keep_open`.
    /// `variables` are added to its environment, as NAME=VALUE.
    ChildProcess(const std::vector<std::string>& command, const std::filesystem::path& folder,
                 const Descriptor& output, const Descriptor& keep_open,
                 const std::vector<std::string>& variables = {});

    /// Sends SIGTERM and waits. After two minutes it sends SIGKILL.
    ~ChildProcess();
    ChildProcess(const ChildProcess&) = delete;
    ChildProcess& operator=(const ChildProcess&) = delete;

    bool running();
    void send_signal(int number);

private:
    pid_t id_;
};

}  // namespace didban::mqtt
