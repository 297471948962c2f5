#include "store/postgres/backup/tool.hpp"

#include <spawn.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <cstring>

#include "store/postgres/postgres_link.hpp"
#include "util/error.hpp"
#include "util/socket.hpp"
#include "util/text.hpp"

namespace didban::store {
namespace {

std::vector<char*> as_arguments(std::vector<std::string>& words) {
    std::vector<char*> pointers;
    pointers.reserve(words.size() + 1);
    for (std::string& word : words) {
        pointers.push_back(word.data());
    }
    pointers.push_back(nullptr);
    return pointers;
}

std::vector<std::string> environment_with(const std::string& password) {
    std::vector<std::string> variables;
    for (char** variable = environ; *variable != nullptr; ++variable) {
        if (password.empty() || !std::string_view(*variable).starts_with("PGPASSWORD=")) {
            variables.emplace_back(*variable);
        }
    }
    if (!password.empty()) {
        variables.push_back("PGPASSWORD=" + password);
    }
    return variables;
}

/// A running program. Its input and output are one socket, because writing to a pipe whose reader has ended
/// would kill this process. If this process dies, the program fails at its next read or write.
class RunningTool {
public:
    RunningTool(std::vector<std::string> command, const std::string& password)
        : name_(command.front()), errors_(memfd_create("errors", MFD_CLOEXEC)) {
        std::array<int, 2> ends{};
        if (!errors_ || socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()) != 0) {
            fail("cannot start {}: {}", name_, std::strerror(errno));
        }
        socket_ = Descriptor(ends[0]);
        const Descriptor other_end(ends[1]);
        posix_spawn_file_actions_t actions;
        posix_spawn_file_actions_init(&actions);
        posix_spawn_file_actions_adddup2(&actions, other_end.get(), STDIN_FILENO);
        posix_spawn_file_actions_adddup2(&actions, other_end.get(), STDOUT_FILENO);
        posix_spawn_file_actions_adddup2(&actions, errors_.get(), STDERR_FILENO);
        posix_spawn_file_actions_addclosefrom_np(&actions, STDERR_FILENO + 1);
        std::vector<std::string> environment = environment_with(password);
        const int error = posix_spawnp(&process_, name_.c_str(), &actions, nullptr,
                                       as_arguments(command).data(), as_arguments(environment).data());
        posix_spawn_file_actions_destroy(&actions);
        if (error != 0) {
            fail("cannot start {}: {}", name_, std::strerror(error));
        }
    }

    ~RunningTool() {
        if (process_ > 0) {
            kill(process_, SIGKILL);
            waitpid(process_, nullptr, 0);
        }
    }

    RunningTool(const RunningTool&) = delete;
    RunningTool& operator=(const RunningTool&) = delete;

    /// Returns false if the program no longer reads.
    bool write(std::string_view bytes) const {
        while (!bytes.empty()) {
            const ssize_t sent = send(socket_.get(), bytes.data(), bytes.size(), MSG_NOSIGNAL);
            if (sent < 0 && errno != EINTR) {
                return false;
            }
            bytes.remove_prefix(std::max<ssize_t>(sent, 0));
        }
        return true;
    }

    /// Ends the input, passes on all the output, and throws unless the program ends well.
    void finish(const ByteSink& output) {
        if (process_ == 0) {
            return;
        }
        shutdown(socket_.get(), SHUT_WR);
        std::vector<char> block(std::size_t{256} << 10);
        for (ssize_t size = 1; size > 0 || (size < 0 && errno == EINTR);) {
            size = read(socket_.get(), block.data(), block.size());
            if (size > 0) {
                output({block.data(), static_cast<std::size_t>(size)});
            }
        }
        int status = -1;
        waitpid(std::exchange(process_, 0), &status, 0);
        if (status != 0) {
            fail("{} failed: {}", name_, message());
        }
    }

private:
    /// Leaves out the lines that PostgreSQL adds to an error, because they may quote a private row.
    std::string message() const {
        std::string text(4096, '\0');
        text.resize(std::max<ssize_t>(pread(errors_.get(), text.data(), text.size(), 0), 0));
        const std::string prefix = name_ + ": ";
        std::vector<std::string> lines;
        for (const std::string_view line : split(text, '\n')) {
            if (line.starts_with(prefix)) {
                lines.emplace_back(line.substr(prefix.size()));
            }
        }
        if (lines.empty()) {
            lines.emplace_back(text.empty() ? "it was stopped" : split(text, '\n').front());
        }
        return printable(join(lines, " "), 600);
    }

    std::string name_;
    Descriptor errors_;
    Descriptor socket_;
    pid_t process_ = 0;
};

RunningTool start_tool(const std::string& program, const std::string& url, std::vector<std::string> options) {
    PostgresSettings settings = connection_settings(url);
    const std::string password = settings["password"];
    settings.erase("password");
    settings.erase("sslpassword");
    // A dump waits for as long as the disk needs, without taking data from the connection.
    settings.erase("tcp_user_timeout");
    options.insert(options.begin(), {program, "--no-password", "--dbname=" + postgres_url(settings)});
    return {std::move(options), password};
}

}  // namespace

int expect_tool(const std::string& program, int least) {
    const std::string remedy =
        fmt::format("install postgresql-client-{0}, and let PATH find its {1} first", least, program);
    std::string answer;
    try {
        RunningTool({program, "--version"}, "").finish([&](std::string_view bytes) { answer += bytes; });
    } catch (const SystemError& error) {
        fail("{}; {}", error.what(), remedy);
    }
    // The answer is like "pg_dump (PostgreSQL) 15.8".
    const std::size_t start = std::min(answer.find_first_of("0123456789"), answer.size());
    const auto version = static_cast<int>(
        whole_number(answer.substr(start, answer.find_first_not_of("0123456789", start) - start))
            .value_or(0));
    if (version < least) {
        fail("{} is of PostgreSQL {}, which is too old; {}", program, version, remedy);
    }
    return version;
}

void run_pg_dump(const std::string& url, std::vector<std::string> options, const ByteSink& output) {
    start_tool("pg_dump", url, std::move(options)).finish(output);
}

void run_pg_restore(const std::string& url, std::vector<std::string> options, const ByteSource& input) {
    RunningTool tool = start_tool("pg_restore", url, std::move(options));
    const ByteSink ignore = [](std::string_view /*bytes*/) {};
    input([&](std::string_view bytes) {
        if (!tool.write(bytes)) {
            tool.finish(ignore);
        }
    });
    tool.finish(ignore);
}

}  // namespace didban::store
