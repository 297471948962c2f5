#include "services/imports/staging/terminal_signals.hpp"

#include <unistd.h>

#include <atomic>
#include <string_view>

namespace didban::services {
namespace {

std::atomic<TerminalSignals::Stage> import_stage = TerminalSignals::Stage::preparing;
std::atomic<bool> is_interrupt_put_off = false;

void tell_outcome_and_end(int signal_number) {
    if (import_stage == TerminalSignals::Stage::committing) {
        is_interrupt_put_off = true;
        return;
    }
    using namespace std::string_view_literals;
    const std::string_view text =
        import_stage == TerminalSignals::Stage::accepted
            ? "\ndidban: the whole import is accepted already, and Didban will finish storing it\n"sv
            : "\ndidban: interrupted, so nothing was imported\n"sv;
    [[maybe_unused]] const ssize_t written = write(STDERR_FILENO, text.data(), text.size());
    static_cast<void>(std::signal(signal_number, SIG_DFL));
    static_cast<void>(std::raise(signal_number));
}

/// A program that handles or ignores the signal itself keeps doing so.
void replace_default_action(int signal_number, void (*handler)(int), struct sigaction& before) {
    sigaction(signal_number, nullptr, &before);
    if (before.sa_handler == SIG_DFL) {
        struct sigaction action {};
        action.sa_handler = handler;
        action.sa_flags = SA_RESTART;
        sigaction(signal_number, &action, nullptr);
    }
}

}  // namespace

TerminalSignals::TerminalSignals() {
    enter(Stage::preparing);
    replace_default_action(SIGINT, tell_outcome_and_end, interrupt_before_);
    replace_default_action(SIGTSTP, SIG_IGN, stop_before_);
}

TerminalSignals::~TerminalSignals() {
    sigaction(SIGINT, &interrupt_before_, nullptr);
    sigaction(SIGTSTP, &stop_before_, nullptr);
}

void TerminalSignals::enter(Stage stage) {
    import_stage = stage;
    if (is_interrupt_put_off.exchange(false)) {
        tell_outcome_and_end(SIGINT);
    }
}

}  // namespace didban::services
