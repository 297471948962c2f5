#include "mqtt/child_process.hpp"

#include <fcntl.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cerrno>
#include <csignal>
#include <cstring>
#include <thread>

#include "util/error.hpp"

namespace didban::mqtt {
namespace {

using namespace std::chrono_literals;

constexpr int kept_descriptor = 3;

/// Runs between fork and exec, where only async-signal-safe calls are allowed.
[[noreturn]] void exec_child(char* const* arguments, char* const* environment, const char* folder, int output,
                             int keep_open, pid_t parent) {
    setsid();
    signal(SIGTERM, SIG_DFL);
    sigset_t none;
    sigemptyset(&none);
    sigprocmask(SIG_SETMASK, &none, nullptr);
    if (prctl(PR_SET_PDEATHSIG, SIGTERM) != 0 || getppid() != parent || chdir(folder) != 0) {
        _exit(EXIT_FAILURE);
    }
    keep_open = fcntl(keep_open, F_DUPFD, kept_descriptor + 1);
    dup2(output, STDOUT_FILENO);
    dup2(output, STDERR_FILENO);
    dup2(open("/dev/null", O_RDONLY), STDIN_FILENO);
    dup2(keep_open, kept_descriptor);
    closefrom(kept_descriptor + 1);
    execve(arguments[0], arguments, environment);
    _exit(EXIT_FAILURE);
}

std::vector<char*> pointers_to(const std::vector<std::string>& words) {
    std::vector<char*> pointers;
    pointers.reserve(words.size());
    for (const std::string& word : words) {
        pointers.push_back(const_cast<char*>(word.c_str()));
    }
    return pointers;
}

}  // namespace

ChildProcess::ChildProcess(const std::vector<std::string>& command, const std::filesystem::path& folder,
                           const Descriptor& output, const Descriptor& keep_open,
                           const std::vector<std::string>& variables) {
    std::vector<char*> arguments = pointers_to(command);
    arguments.push_back(nullptr);
    std::vector<char*> environment = pointers_to(variables);
    for (char** variable = environ; *variable != nullptr; ++variable) {
        environment.push_back(*variable);
    }
    environment.push_back(nullptr);
    const pid_t parent = getpid();
    id_ = fork();
    if (id_ == 0) {
        exec_child(arguments.data(), environment.data(), folder.c_str(), output.get(), keep_open.get(),
                   parent);
    }
    if (id_ < 0) {
        fail("cannot start {}: {}", command.front(), std::strerror(errno));
    }
}

ChildProcess::~ChildProcess() {
    const auto deadline = std::chrono::steady_clock::now() + 2min;
    // Repeated, because Mosquitto forgets a signal that comes just before its main loop starts.
    while (running()) {
        kill(id_, std::chrono::steady_clock::now() < deadline ? SIGTERM : SIGKILL);
        std::this_thread::sleep_for(5ms);
    }
}

void ChildProcess::send_signal(int number) {
    if (running()) {
        kill(id_, number);
    }
}

bool ChildProcess::running() {
    if (id_ > 0 && waitpid(id_, nullptr, WNOHANG) != 0) {
        id_ = 0;
    }
    return id_ > 0;
}

}  // namespace didban::mqtt
